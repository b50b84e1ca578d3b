"""Lessons 15 and 17, and the lessons that take the student's own data."""

import re
import shutil

import holoviews as hv
import nbformat
import numpy as np

import evapolab as ev

from lessons import LESSONS, execute


def cells_of(number):
    return nbformat.read(next(path for path in LESSONS if path.name.startswith(str(number))), 4).cells


def as_handed_out(number, changes=()):
    """Run only the code cells, with some of their text changed, and return the names that they leave."""
    names = {"display": lambda *things: None}
    for cell in cells_of(number):
        if cell.cell_type == "code":
            source = cell.source
            for old, new in changes:
                source = source.replace(old, new)
            execute(source, names)
    return names


def scores(runs, mead):
    return ev.compare(runs, mead.towers, variables=["et_daily"]).scores.iloc[0]


def mean(run, layer="et_daily"):
    return float(run[layer].mean())


def test_sebal_from_nothing(take, mead):
    lesson = take(15)
    blocks = [re.search(r"```python\n(def .*?)\n+ev\.lab", c.source, re.DOTALL) for c in lesson.cells]
    program = "\n".join(block[1] for block in blocks if block)
    assert not re.search(r"\bev\b|evapolab", program)
    assert all(stage.__code__.co_filename == "cell" for stage in vars(lesson["my"]).values())
    lesson.says("have {70} lines in all", len([line for line in program.splitlines() if line.strip()]))
    assert lesson["gap"].max() < 0.001 and np.isfinite(lesson["gap"]).all()
    lesson.says("by less than 0.001 mm/day in every pixel")
    lesson.says("is {1.77} mm/day, against your {1.90}", lesson["own_choice"].mean(), lesson["et"].mean())

    means = lesson["means"]
    lesson.says(
        "from {1.73} mm with neutral air to {1.90} mm, a change of {10} %",
        *(means[1], means[8], 100 * (means[8] / means[1] - 1)),
    )
    assert means[2] > means[8] + 0.03 and abs(means[5] - means[8]) < 0.001

    for scene, (et, *anchors) in zip(mead.scenes, lesson["real"].values(), strict=True):
        library = lesson["library_run"](mead.folder / scene.name, mead.weather, et, *anchors)["et_daily"]
        assert np.nanmax(abs(et.values - library.values)) < 0.002 and library.isnull().mean() < 0.001
    table, error = lesson["table"], lesson["error"].to_numpy()
    yours, measured = table["Yours [mm/day]"].to_numpy(), table["Measured [mm/day]"].to_numpy()
    rmse = np.sqrt(np.mean(error**2))
    lesson.says("a bias of {+0.7} mm/day and an RMSE of {1.7} mm/day", error.mean(), rmse)
    assert rmse > 1000 * lesson["gap"].max()
    lesson.says("gives {0.7} mm where the tower measured {3.5}", yours[0], measured[0])
    lesson.says("US-Ne3 {5.6} mm, where the tower measured {3.8}", yours[3], measured[3])
    lesson.says("by {1.4} to {1.7} mm", error[4:].min(), error[4:].max())
    lesson.says("only {7} tower days", len(table))
    assert list(table["Tower"][[1, 3]]) == ["US-Ne1", "US-Ne3"] and abs(error[1]) < 0.4
    assert abs(table["Library [mm/day]"] - yours).max() < 0.5

    runs, tower = lesson["runs"], mead.towers[0]
    june = runs[0].calibration
    field = ev.analysis.by_point(runs[0], {"": (tower.longitude, tower.latitude)}, ["ts", "ndvi"])["mean"]
    assert 0 < june.hot.ts - field[0] < 2 and field[1] < 0.5
    low, high, wide = (
        [run.with_settings(**change) for run in runs]
        for change in ({"path_albedo": 0.025}, {"path_albedo": 0.04}, {"hot_ts_percentile": 20})
    )
    lesson.says("only from {1.51} to {1.65} mm/day", scores(low, mead)["rmse"], scores(high, mead)["rmse"])
    lesson.says("RMSE from {1.55} to {1.79}", scores(runs, mead)["rmse"], scores(wide, mead)["rmse"])
    lesson.says("falls from {4.7} to {4.2} mm", mean(runs[1]), mean(wide[1]))
    assert 0 < scores(runs[1], mead)["bias"] - scores(wide[1], mead)["bias"] < 0.2


def test_lesson_15_with_no_stage_written_borrows_them_all(capsys):
    names = as_handed_out(15)
    assert "Your own stages: 0 of 11" in capsys.readouterr().out
    assert names["gap"].max() < 0.001


def test_find_the_fault(take, mead):
    lesson = take(17)
    a, b, c, d, e, f = (lesson[f"case_{letter}"] for letter in "abcdef")
    mended = {letter: ev.lab.mystery(letter.upper(), mended=True) for letter in "abcdef"}
    crops = {x: float(lesson[f"cost_{x}"].where(mended[x]["ndvi"] > 0.7).mean()) for x in "abe"}

    def costs(letter, phrase):
        lesson.says(phrase, mean(lesson[f"case_{letter}"]), mean(mended[letter]))

    def hours(run):
        day = lesson["weather_of"](run)
        return day["Air [°C]"].idxmin(), day["Air [°C]"].idxmax()

    def sun_centre(run):
        sunshine = lesson["weather_of"](run)["Sunshine [W/m²]"]
        return np.average(sunshine.index, weights=sunshine)

    for run in (lesson["sound"], c):  # both pass the checklist
        assert 4 < hours(run)[0] < 7 and 14 <= hours(run)[1] <= 17 and abs(sun_centre(run) - 12) < 0.3
        assert run.calibration.cold.ndvi > 0.7 and run.calibration.hot.ndvi < 0.3
        assert 4 < mean(run, "reference_et_daily") < 9 and lesson["weather_of"](run)["Wind [m/s]"].max() < 5
    assert any("before solar noon" in note for note in ev.run(a.scene, lesson["doubtful"], "sebal").notes)
    for letter, check in zip("abde", (5, 3, 4, 2), strict=True):
        lesson.says(f"Check {check} fails")
        new = {re.sub(r"\d+", "", note) for note in lesson[f"case_{letter}"].notes}
        new -= {re.sub(r"\d+", "", note) for note in mended[letter].notes}
        assert bool(new) == (letter in "ad")
    for number in "12345F":
        lesson.says(f'check("17.{number}"')
    assert f.notes == mended["f"].notes

    hot = a.calibration.hot
    assert a["land_cover"].sel(x=hot.x, y=hot.y) == 15  # MapBiomas's pasture
    lesson.says("NDVI of {0.40}", hot.ndvi)
    lesson.says("Of all pixels, {42} %", 100 * (a["ts_datum"] > hot.ts_datum).mean())
    costs("a", "Mean ET is {2.21} mm instead of {3.06}")
    lesson.says("lose only {0.4} mm", -crops["a"])

    lesson.says("wind is {6.4} m/s", mean(b, "wind_speed"))
    lesson.says("is {2.2} times", mean(b, "wind_speed") / mean(mended["b"], "wind_speed"))
    reference = [mean(run, "reference_et_daily") for run in (b, mended["b"], c, d, mended["e"], e)]
    lesson.says("is {8.0} mm on a mild winter day, where it should be {5.8}", *reference[:2])
    lesson.says("H = {−158} W/m²", b.calibration.cold.h)
    costs("b", "Mean ET is {3.49} mm instead of {2.77}")
    lesson.says("get {1.6} mm too much", crops["b"])

    assert not lesson["cost_c"].any() and c.calibration.hot.ts > 323.15
    lesson.says("reference ET of {8.5} mm", reference[2])
    lesson.says("{7} % with negative LE", 100 * (c["le"] < 0).mean())

    extra = d["et_daily"].where(mended["d"]["et_daily"].isnull())
    costs("d", "{4.54} mm instead of {4.44}")
    lesson.says("{6240} pixels that should have no value got {5.9} mm", extra.count(), extra.mean())
    assert extra.mean() > reference[3]

    lesson.says("coldest at {8} h solar time, well after sunrise, and warmest at {18} h", *hours(e))
    costs("e", "Mean ET is {3.10} mm instead of {3.55}")
    lesson.says("full crops lose {0.6} mm", -crops["e"])
    lesson.says("falls from {8.1} to {7.6} mm", *reference[4:])

    lesson.says("from {1.77} to {1.65} mm", *lesson["means"]["sebal"])
    lesson.says("from {3.06} to {3.87} mm", *lesson["means"]["metric"])

    dirty, clean = (lesson["weather_of"](run)["Sunshine [W/m²]"].max() for run in (f, mended["f"]))
    lesson.says("reads {25} % too low", 100 * (1 - dirty / clean))
    lesson.says("peaks at {660} W/m², where the clean sensor gave {880}", dirty, clean, within=1)
    costs("f", "Mean ET is {4.15} mm instead of {4.87}")
    lesson.says("from {+1.66} to {+0.76} mm/day", lesson["mended"]["bias"], lesson["spoiled"]["bias"])
    lesson.says("is {1.7} mm/day too high", lesson["mended"]["bias"])

    runs = mead.runs("metric")
    start, cool, windy = (
        scores([run.with_settings(**change) for run in runs], mead)
        for change in ({}, {"hot_ts_percentile": 20}, {"overpass_wind": 7.5})
    )
    lesson.says("on {7} tower days", start["n"])
    lesson.says("from {+1.30} to {+1.07} mm/day", start["bias"], cool["bias"])
    lesson.says("worse, from {2.00} to {2.18}", start["rmse"], cool["rmse"])
    lesson.says("The wind of 7.5 m/s is over three times")
    assert 3 * mean(runs[1], "wind_speed") < 7.5
    lesson.says("only moves to {+1.24}", windy["bias"])
    higher = ev.read_weather(mead.folder / "weather.csv", wind_height=10)
    tall = scores([run.with_inputs(weather=higher) for run in runs], mead)
    lesson.says("infers {6} m. A student tries {10} m", mead.weather.wind_height, higher.wind_height)
    lesson.says(
        "the {7} tower days falls from {2.00} to {1.91} mm/day", tall["n"], start["rmse"], tall["rmse"]
    )
    lesson.says("from {+1.30} to {+1.21}", start["bias"], tall["bias"])
    for option in (
        "Use 10 m,",
        "Keep 6 m",
        "Use 8 m, halfway between the two, so that the error in the height is at most 2 m",
    ):
        lesson.says(option)


def test_lesson_13_takes_typed_weather(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = '{"air_temperature": 24, "relative_humidity": 30, "wind_speed": 3.5}'
    typed = f"read_weather({values}, latitude=-17.77, longitude=-49.63, elevation=772, wind_height=2)"
    names = as_handed_out(13, [("read_weather(weather_path)", typed), ('ev.lab.at_hand("mead")', "None")])
    hv.render(names["as_read"])
    assert names["day"].empty and 1 < names["et"].mean() < 3


def test_final_project(take, tmp_path):
    lesson = take(18)
    assert ev.load_run(tmp_path / "results/project/one-run").simulated and lesson["mark"] == " (simulated)"
    assert lesson["low"] < lesson["value"] < lesson["high"] and lesson["at_places"].shape == (3, 2)
    library = ev.analysis.water_volume(lesson["totals"]["metric"], lesson["fields"], name="crop")
    np.testing.assert_allclose(1e6 * lesson["volumes"]["metric"].sum(), library["volume_m3"].sum(), rtol=1e-3)
    rubric = next(cell.source for cell in lesson.cells if cell.source.startswith("## Rubric"))
    rows = [line.strip("|").split("|") for line in rubric.splitlines() if line.startswith("| ")][1:]
    assert sum(int(row[1]) for row in rows) == 100 and {len(row) for row in rows} == {6}


def test_final_project_on_the_real_sample(mead, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = as_handed_out(18, [('source = "cerrado"', 'source = "mead"')])
    assert names["mark"] == "" and list(names["scores"]["n"]) == [7, 7]
    assert 400 < names["at_places"].loc["US-Ne1", "metric"] < 610  # the closed tower has 610 mm


def test_final_project_on_own_files_with_no_tower(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = ev.samples.load("cerrado").folder
    for name in ("SIM_L8_20210424", "SIM_L8_20210627", "SIM_L8_20210915"):
        shutil.copytree(folder / name, tmp_path / "my-area" / name)
    shutil.copy(folder / "weather.csv", "my-station.csv")
    names = as_handed_out(
        18, [('source = "cerrado"', 'source = "own"'), ("-47.55, -16.05", "-49.63, -17.77")]
    )
    assert names["scores"] is None and 0 < names["first"] < names["reference"].sum() * 1.2
