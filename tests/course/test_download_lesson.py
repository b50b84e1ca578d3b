"""The download at the end of lesson 13, and `evapolab run` on a download, against the stand-in services."""

import re

import nbformat
import numpy as np
from affine import Affine

import evapolab as ev
from evapolab._locations import NOTEBOOKS

from made_up import command, gradient
from scene_files import write_raster
from stand_in import stand_in


def simulated_twitchell(folder, header, day):
    """A simulated Level-2 scene over the real tower, with another scene's header under a new name and date."""
    name = f"LC08_L2SP_044033_{day.replace('-', '')}_20200825_02_T1"
    text = header.read_text(encoding="ascii").replace(header.name.removesuffix("_MTL.txt"), name)
    text = re.sub(r".*CORNER_.*\n", "", text).replace("2019-12-01", day).replace("15:13:", "18:45:")
    (folder / f"{name}_MTL.txt").write_text(text, encoding="ascii")
    ndvi, ts = gradient(120)
    red, nir = ((0.15 * (1 + sign * ndvi) + 0.2) / 2.75e-5 for sign in (-1, 1))
    bands = {f"SR_B{n}": red for n in (2, 3, 4, 6, 7)} | {"SR_B5": nir, "ST_B10": (ts - 149) / 0.00341802}
    for band, values in (bands | {"QA_PIXEL": np.full(ts.shape, 21824)}).items():
        write_raster(
            folder / f"{name}_{band}.TIF",
            values.astype("uint16"),
            "EPSG:32610",
            Affine(250, 0, 604_000, 0, -250, 4_234_000),
        )


def test_the_lesson_scores_a_download_against_the_real_tower(data, tmp_path, monkeypatch):
    header = next((data / "landsat" / "colombia-level2-2019").glob("*MTL.txt"))
    (tmp_path / "served").mkdir()
    for day in ("2017-06-14", "2017-07-16"):
        simulated_twitchell(tmp_path / "served", header, day)
    cells = nbformat.read(NOTEBOOKS / "13_your_own_scene.ipynb", 4).cells
    monkeypatch.chdir(tmp_path)
    shown = []
    namespace = {"ev": ev, "DOWNLOAD": True, "display": lambda *things: shown.extend(things)}
    with stand_in(tmp_path / "served") as services:
        for name, value in services.environment.items():
            monkeypatch.setenv(name, value)
        for cell in cells:
            if cell.cell_type == "code" and cell.source.startswith("if DOWNLOAD:"):
                exec(cell.source, namespace)
        assert services.requests()
    assert shown[0] is namespace["comparison"]
    assert namespace["comparison"].scores.xs("et_daily", level="variable")["n"].to_dict() == {
        "sebal": 2,
        "metric": 2,
    }

    scene = min((tmp_path / "results" / "twitchell").glob("LC08*"))
    assert command("run", scene, "--layers", "et_daily,elevation", "--out", "run") == 0
    assert float(ev.load_run("run")["elevation"].std()) > 0
    assert command("series", scene.parent, "--layers", "et_daily", "--out", "series") == 0
    assert len(ev.load_series("series")) == 2
