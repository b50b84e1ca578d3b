"""The form for one's own data, with no browser."""

import pandas as pd
import panel as pn

from evapolab import samples
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.workspace import Workspace
from evapolab.dashboard.tabs.own_data import OwnData


def run_the_form(cerrado, folders, files, typed):
    workspace, jobs = Workspace(), Jobs()
    form = OwnData(workspace, jobs, Access(folders), {})
    form.refresh()
    boxes = {box.label: box for box in form.__panel__().select(pn.widgets.Widget)}
    needed = {"Scene": "20210729_MTL.txt", "Weather table": cerrado.weather.files[0].name}
    for label, name in (needed | files).items():
        boxes[label].value = next(option for option in boxes[label].values if option.endswith(name))
    for label, text in typed.items():
        boxes[label].value = text
    boxes["Run this scene"].clicks += 1
    assert workspace.entries, [pane.object for pane in form.__panel__().select(pn.pane.HTML)]
    return workspace.view().b


def test_rain_soil_and_a_towers_layout_reach_the_readers(cerrado, tmp_path):
    days = pd.DataFrame({"date": ["2021-07-28", "2021-07-29"], "Lost": [0.1, 0.2]})
    days.to_csv(tmp_path / "lysimeter.csv", index=False)
    folders = [cerrado.folder, samples.load("cerrado-modis").folder, tmp_path]
    files = {"Rain grid": "chirps.nc", "Soil map": "soil.tif", "Tower table": "lysimeter.csv"}
    typed = {
        "Tower latitude": str(cerrado.towers[0].latitude),
        "Tower longitude": str(cerrado.towers[0].longitude),
        "Tower columns": "et=Lost",
        "Tower units": "et=in",
        "Already closed": "yes",
    }
    side = run_the_form(cerrado, folders, files, typed)
    assert side.run.weather.rain_grid.label == "CHIRPS" and side.run.weather.soil_map.path.name == "soil.tif"
    (tower,) = side.entry.source.closed
    assert tower.tower.closed is True and tower.days["et"].round(2).tolist() == [2.54, 5.08]


def test_a_towers_fluxes_can_be_flipped(cerrado, tmp_path):
    rows = "".join(f"2021-07-29 {hour}:00,500,50,-150,-300\n" for hour in range(10, 16))
    (tmp_path / "downward.csv").write_text(f"time,Rn,G,H,LE\n{rows}", encoding="utf-8")
    typed = {
        "Tower latitude": str(cerrado.towers[0].latitude),
        "Tower longitude": str(cerrado.towers[0].longitude),
        "Tower time zone": "UTC-3",
        "Flip the sign of": "H, LE",
    }
    side = run_the_form(cerrado, [cerrado.folder, tmp_path], {"Tower table": "downward.csv"}, typed)
    (tower,) = side.entry.source.towers
    assert tower.table[["rn", "g", "h", "le"]].mean().tolist() == [500, 50, 150, 300]


def test_a_folder_named_training_holds_no_rain(tmp_path):
    rain = ["training/rain/2021-07-29.tif", "training/CHIRPS/chirps-v2.0.2021.07.29.tif.gz"]
    other = ["training/2021-07-29/dem.tif", "training/terrain_20210729.tif", "rain/LC08_20210729_B4.TIF"]
    for path in (tmp_path / name for name in rain + other):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    form = OwnData(Workspace(), Jobs(), Access([tmp_path]), {})
    form.refresh()
    assert {path for paths in form._rain.values() for path in paths} == {tmp_path / name for name in rain}
    assert sum(name.endswith(".tif") for name in form._pick["DEM"].values) == 2
