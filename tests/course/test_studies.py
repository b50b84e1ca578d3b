"""The five studies' notebooks run, say what is simulated, and quote their own results."""

import ast
import re

import nbformat
import numpy as np
import pytest
import rasterio
from matplotlib.figure import Figure
from pandas.io.formats.style import Styler

import evapolab as ev
from evapolab._locations import NOTEBOOKS

from lessons import Lesson, execute

STUDIES = sorted(NOTEBOOKS.glob("studies/*.ipynb"))


class Study(Lesson):
    """It has no widgets and no exercises."""

    def __init__(self, name):
        self.cells = nbformat.read(NOTEBOOKS / "studies" / f"{name}.ipynb", 4).cells
        self._names, self._tested = {}, []
        self.shown = [execute(cell.source, self._names) for cell in self.cells if cell.cell_type == "code"]

    def untested(self):
        for cell in self.cells:  # the numbers of tables are no results
            cell.source = re.sub(r"Table \d+", "Table", cell.source)
        return super().untested()

    def unmarked(self):
        """What does not say that it is simulated, or that its numbers are the study's."""
        for thing in filter(lambda thing: thing is not None, self.shown):
            assert isinstance(thing, Styler | Figure)
            words = thing.caption if isinstance(thing, Styler) else thing.get_suptitle()
            if not re.search("(?i)simulated|printed", words):
                yield thing


@pytest.fixture
def study(request):
    """The notebook that the test is named after. The test must cover every result in its text."""
    yield (taken := Study(request.node.name.removeprefix("test_")))
    assert taken.untested() == []


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_it_is_clean_and_needs_no_code_of_its_own(path):
    cells = nbformat.read(path, 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert not any(cell.get("outputs") for cell in cells) and f"test_{path.stem}" in globals()
    assert not any(
        isinstance(node, ast.For | ast.While | ast.comprehension) for node in ast.walk(ast.parse(code))
    )
    assert not re.search(r"matplotlib|\.plot|hvplot|ev\.views", code)
    assert "**simulated**" in cells[0].source and "## What differs from the study" in cells[-1].source


def test_leite_brito(study):
    pairs, printed = study["pairs"], study["printed"]
    assert len(pairs.dropna()) == 12 and not list(study.unmarked())
    study.says(
        "from {1.0} K below the air to {8.0} K above", -pairs["difference"].min(), pairs["difference"].max()
    )
    study.says("r is {0.88}", pairs["ts_celsius"].corr(pairs["air_celsius"]))
    assert (pairs["difference"] > 0).mean() > 0.75
    np.testing.assert_allclose(printed["evapolab [%]"][:3], printed["Study [%]"][:3], atol=0.005)
    study.says("{4.38} % against the printed {7.61} %", *printed.iloc[3][["evapolab [%]", "Study [%]"]])
    study.says("a Ts of {21.37} °C", 23.8 - (2 * 2.95245) ** 0.5)  # from the variance that Table 7 prints


def test_pereira_neto(study):
    pairs, real, printed = (
        study["pairs"],
        study["real"].dropna(subset="Estimated Rn [W/m²]"),
        study["printed"],
    )
    assert len(pairs) == 24 and (pairs["modelled"] < pairs["measured"]).all()
    assert list(study.unmarked()) == [study.shown[-1]]  # the real towers
    for row in pairs.itertuples():
        cells = study["table"].loc[row.date, row.tower][["Station's Rn", f"Rn by {row.criterion}"]]
        assert cells.tolist() == [row.measured, row.modelled]
    deviation = pairs.groupby("criterion")["deviation"].mean()
    study.says("deviation is {8.6} %, against {12.6} % for A", deviation["B"], deviation["A"])
    study.says("found {3.3} % and {8.7} %", (2.15 + 4.43) / 2, (8.74 + 8.67) / 2)  # Tables 6 and 5
    for season in ("Wet", "Dry"):
        np.testing.assert_allclose(printed[f"{season}: evapolab"], printed[f"{season}: study"], atol=0.011)
    estimated, measured = real["Estimated Rn [W/m²]"], real["rn_tower"]
    study.says(
        "(r = {0.92}), but is {106} W/m² too high", estimated.corr(measured), (estimated - measured).mean()
    )
    study.says("an emissivity of {0.98}", 0.98)


def test_mendonca(study):
    table, printed = study["table"], study["printed"]
    assert not list(study.unmarked()) and all(
        "warmer than the water" in run.doubts()[0] for run in study["station"]
    )
    study.says("on {7} of the {9} dates", (table["mean, station"] > table["mean, classic"]).sum(), len(table))
    gaps = [run.calibration.hot.ts - run.calibration.cold.ts for run in study["station"]]
    study.says("about {3} K warmer", np.mean(gaps))
    study.says("reaches {1,068} W/m²", table["max, station"].max())
    assert max(float(run["rn"].max()) for run in study["station"]) < 850
    scores = study["found"].scores
    study.says("R², is {0.91} for the classic anchor and {0.87} for", *scores["r"])
    study.says("found {0.54} and {0.71}", 0.54, 0.71)  # its Figure 4
    study.says("by {101} and {72} W/m²", *-scores["bias"])
    study.says("within 0.03 s/m")
    for anchor in ("Classic", "Station"):
        np.testing.assert_allclose(printed[f"{anchor}: evapolab"], printed[f"{anchor}: study"], atol=0.03)
    assert study["wind"] == pytest.approx(6.73, abs=0.005)


def test_south_goias(study):
    printed, gauges, sample = study["printed"], study["at_gauges"], study["sample"]
    assert (study["windows"]["n"] == 16).all() and not list(study.unmarked())
    assert not any(
        ev.analysis.rain_before(sample.gauges, run.date)["mean_5_days"].any() for run in study["runs"]
    )
    study.says("(r = {−0.38})", gauges["mean_rain"].corr(gauges["albedo"]))
    et = [float(run["et_daily"].mean()) for run in study["four"].values()]
    study.says("is {2.4} mm with the `extremes`, water and the hottest bare soil, and {4.7} mm", et[0], et[2])
    assert max(abs(et[0] - et[1]), abs(et[2] - et[3])) < (et[2] - et[0]) / 4
    with rasterio.open(sample.folder / "truth.tif") as file:
        assert file.read(1, masked=True).mean() / 10 < et[2] - 1.5
    assert printed["Study's LAI"].between(printed["evapolab, from"].round(2), printed["to"]).all()


def test_oliveira(study):
    slope, water = study["found"].scores_by("tower").droplevel("run")["slope"].unstack(), study["table"]
    assert not list(study.unmarked()) and len(study["runs"]) == 8 and len(study["months"]) == 5
    assert (abs(slope[["rn", "g"]] - 1) < 0.05).all(axis=None) and (slope["h"] < 0.3).all()
    study.says("b is {1.6} over cane and {2.0} over woodland", *slope["et_daily"][["cane", "woodland"]])
    study.says("b from {1.09} to {1.26}", 1.09, 1.26)  # its Table 4.8
    assert study["weather"]["unit"].tolist() == [
        "K",
        "kPa",
        "m/s at 2 m",
        "W/m²",
        "mm/day",
    ]  # the rows that it names
    study.says("b is {0.97} over cane and {1.00} over", study["cane"]["slope"], study["woodland"]["slope"])
    study.says("found {0.85} to {1.21}", 0.85, 1.21)  # its Table 4.4
    study.says("(b = {1.12})", study["weather"]["slope"]["reference_et_daily"])
    assert water.loc["Rain"].loc[["June", "July", "August"]].sum().max() < 3
    study.says(
        "to {10} mm of ET in July, while the savanna keeps {143} mm",
        *water.loc["ET", "July"][["soy", "savanna"]],
    )
    study.says("by more than {0.022}", study["printed"].diff().abs().max(axis=None))
