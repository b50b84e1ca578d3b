"""Lesson 19: a pivot's Kc curve and its irrigation need."""

import re
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import evapolab as ev
from evapolab.lab.benches import Bench

from lessons import LESSONS, execute, tags


def test_from_maps_to_water(take):
    lesson = take(19)
    says, series, sample, days = lesson.says, lesson["series"], lesson["sample"], lesson["days"]
    months = lesson["months"].set_index(lesson["months"]["month"].dt.month)
    kc, need = days["kc"], months["net_irrigation_mm"]
    march, may, july = (months.loc[month] for month in (3, 5, 7))

    says("falls to {0.17} on 24 April", kc["2021-04-24"])
    says("near {1.05} in July", july["kc"])
    says("already {0.92}", kc["2021-05-26"])
    x, y = series[3].grid.from_lonlat(sample.towers[2].longitude, sample.towers[2].latitude)
    assert series[3]["ndvi"].sel(x=x, y=y, method="nearest") < 0.3  # bare soil, on 26 May
    says("Only the {9} marked days", days["observed"].sum())

    says(
        "ET was {77.5} mm, and {36.6} mm of rain fell. Its area is {98.2} ha",
        *may[["et_mm", "rain_mm", "area_ha"]],
    )
    assert may["net_irrigation_mm"] == approx(lesson["need"], abs=0.05)
    assert may["net_irrigation_m3"] == approx(10 * lesson["need"] * 98.2, rel=0.002)
    says("so the need is {0}", need[4])
    assert months.loc[7:8, "rain_mm"].sum() == 0
    says("needs {496} mm, or {487} thousand m³", need.sum(), months["net_irrigation_m3"].sum() / 1000)
    says("It gets {585} mm", lesson["woodland"]["net_irrigation_mm"].sum())
    says("pivot's {27} mm in March", march["net_irrigation_mm"])

    bench = next(thing for thing in lesson.shown if isinstance(thing, Bench))
    np.testing.assert_allclose(bench.result["net_irrigation_mm"], need, rtol=1e-5)

    def moved(name, value):
        bench.widgets["reset"].click()
        bench.widgets[name].value = value
        return bench.result[["et_mm", "net_irrigation_mm"]].sum()

    start = months[["et_mm", "net_irrigation_mm"]].sum()
    says("by less than {1} mm", np.ceil(abs(moved("without", "2021-07-13") - start)["net_irrigation_mm"]))
    says("rises by {85} mm", (moved("without", "2021-04-24") - start)["net_irrigation_mm"])
    says(
        "At {1.05}, ET rises by {24} % and the need by {30} %",
        1.05,
        *100 * (moved("cold_etrf", 1.05) / start - 1),
    )

    assert moved("cold_etrf", 0.85).equals(moved("without", "none"))
    bench._controls[1].switch.value = True  # H = 0
    assert not bench.status.value and bench.result["et_mm"].sum() != approx(start["et_mm"], abs=1)

    pairs = ev.compare(series, sample.towers[2], period="month").pairs
    error = (100 * (pairs["modelled"] / pairs["measured"] - 1)).set_axis(pairs["date"].dt.month)
    says("is {37} % below the tower's, and May's is {61} % above", -error[4], error[5])
    ratio = (kc / days["Tower"]).groupby(days.index.month).median()
    assert ratio[3] < 0.9 and ratio[[7, 8]].between(0.9, 1.1).all()
    says("July's {145} mm stands for {128} to {205} mm", *july[["et_mm", "et_low_mm", "et_high_mm"]])
    assert july["et_high_mm"] - july["et_mm"] > 2 * (july["et_mm"] - july["et_low_mm"])
    assert march["et_high_mm"] - march["et_low_mm"] > need[3]

    real = lesson["real"]
    says("June has only {21} days", real["days"][0])
    says("a need of {108} mm, but no image", real["net_irrigation_mm"][1])
    assert real["clear_images"][1] == 0

    assert Path("kc_curve.pdf").read_bytes().startswith(b"%PDF")
    pictures = [thing._repr_png_() for thing in lesson.shown if isinstance(thing, Figure)]
    assert [picture[1:4] for picture in pictures] == [b"PNG"] * 2

    table = sample.weather.table.copy()
    table.loc[pd.Timestamp("2021-05-10 15:00Z"), "rain"] = np.nan
    gap = ev.analysis.water_account(
        series, sample.fields, "2021-05-01", "2021-06-30", weather=replace(sample.weather, table=table)
    ).head(2)
    assert gap["net_irrigation_mm"].isna().tolist() == [True, False] and gap["et_mm"].notna().all()

    with pytest.raises(ev.InputError, match="Tower pivot"):
        ev.lab.explore_account(series, sample.fields, "Tower pivots")


@pytest.mark.parametrize(
    ("number", "right", "wrong", "hint"),
    [
        ("19.1", "(6 + 1) / (6 + 2)", "(6 / 6 + 1 / 2) / 2", "mean of the daily"),
        ("19.1", "(6 + 1) / (6 + 2)", "(6 + 2) / (6 + 1)", "Turn it over"),
        ("19.3", '"c"', '"a"', "woodland"),
        ("19.3", '"c"', '"b"', "pump"),
        ("19.3", '"c"', '"d"', "soil"),
    ],
)
def test_a_likely_slip_fails_with_its_hint(number, right, wrong, hint):
    cells = nbformat.read(LESSONS[19], 4).cells
    solution = next(
        cell.source for cell in cells if "solution" in tags(cell) and f'"{number}"' in cell.source
    )
    code = re.search(r"```python\n(.*?)```", solution, re.DOTALL)[1]
    assert right in code
    verdict = execute(code.replace(right, wrong), {"ev": ev, "np": np})
    assert verdict.correct is False and hint in verdict.text
