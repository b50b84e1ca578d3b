"""What every later release must keep: the public names, and runs saved in an earlier format."""

import inspect
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import public_surface
import pytest
import rasterio
import write_reference

import evapolab as ev

ROOT = Path(__file__).resolve().parents[1]
FORMAT_1 = ROOT / "tests" / "fixtures" / "saved-run-format-1"


def test_the_public_surface_is_the_recorded_one():
    recorded, now = (
        set(public_surface.RECORD.read_text(encoding="utf-8").splitlines()),
        set(public_surface.lines()),
    )
    assert not recorded - now, (
        "Programs rely on these. A signature may only gain optional arguments at its end."
    )
    assert not now - recorded, "If these are meant to last, run tools/public_surface.py."


def test_what_is_returned_has_the_promised_members(season, cerrado):
    run, saved = season[0], ev.load_run(FORMAT_1)
    cold, day = run.calibration.cold, run.date.isoformat()
    things = [
        run,
        run.scene,
        run.grid,
        run.weather,
        run.calibration,
        cold,
        run.explain(cold.x, cold.y),
        saved,
    ]
    things += [
        cerrado,
        cerrado.towers[0],
        ev.compare(run, cerrado.towers),
        ev.analysis.total_et(season, day, day),
    ]
    things += [ev.samples.load("cerrado-modis").gauges[0]]
    for thing in things:
        assert set(public_surface.OBJECTS[type(thing)][1].split()) <= set(dir(thing))


def test_format_1_opens_whole():
    record = json.loads((FORMAT_1 / "run.json").read_text(encoding="utf-8"))
    run = ev.load_run(FORMAT_1)
    assert record["format_version"] == 1 and (run.preset, run.date.isoformat()) == ("metric", "2013-07-07")
    assert record["settings"].items() <= run.settings.model_dump(mode="json").items()
    assert (list(run.layers), list(run.notes)) == (record["layers"], record["notes"])
    for name in run.layers:
        with rasterio.open(FORMAT_1 / f"{name}.tif") as file:
            np.testing.assert_array_equal(run[name], file.read(1))
            assert (run[name].rio.crs, run[name].rio.transform()) == (file.crs, file.transform)
    line = run.calibration
    for anchor in (line.cold, line.hot):
        assert line.intercept + line.slope * anchor.ts_datum == pytest.approx(anchor.dt, abs=1e-3)
        assert run.explain(anchor.x, anchor.y)["h"] == pytest.approx(anchor.h, abs=0.5)
    assert len(line.iterations) > 3 and "Mean" in run.summary()


def test_format_1_is_recomputed_from_its_inputs(tmp_path, monkeypatch):
    """The fixture names its inputs from the working folder, so that it holds on any computer."""
    shutil.copytree(ev.samples.load("marburg").folder, tmp_path / "marburg")
    monkeypatch.chdir(tmp_path)
    saved = ev.load_run(FORMAT_1)
    again = saved.with_settings()
    assert again.settings == saved.settings
    nights = (
        saved.means()["reference_et_daily"] / again.means()["reference_et_daily"]
    )  # it took them as clear
    assert 0.99 < nights <= 1
    np.testing.assert_allclose(again["et_daily"] * nights, saved["et_daily"], atol=0.01)


def test_the_reference_is_current():
    assert write_reference.PAGE.read_text(encoding="utf-8") == write_reference.current_page()


def test_links_in_the_manual_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("data_samples/**/*.md")]
    links = [
        (page, to)
        for page in pages
        for to in re.findall(r"]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 30 and not [(page.name, to) for page, to in links if not (page.parent / to).exists()]


def test_the_samples_stay_small():
    assert sum(path.stat().st_size for path in ROOT.glob("data_samples/**/*") if path.is_file()) <= 15e6


def test_no_file_is_opened_in_the_default_encoding(tmp_path):
    flags = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    for arguments in (["run", "--sample", "marburg", "--out", "irrigação"], ["inspect", "irrigação"]):
        done = subprocess.run(
            [sys.executable, *flags, "-m", "evapolab", *arguments], cwd=tmp_path, capture_output=True
        )
        assert done.returncode == 0 and not re.search(
            rb"evapolab[/\\][\w/\\]+\.py:\d+: EncodingWarning", done.stderr
        )


def test_every_public_function_describes_its_parameters():
    functions = [getattr(module, name) for module in public_surface.MODULES for name in module.__all__]
    functions += [
        getattr(kind, n, None) for kind, (_, names) in public_surface.OBJECTS.items() for n in names.split()
    ]
    for function in filter(inspect.isfunction, functions):
        section = (inspect.getdoc(function) or "").partition("Parameters\n---")[2]
        for name in inspect.signature(function).parameters.keys() - {"self"}:
            assert re.search(rf"(?m)^([\w*]+, )*\**{name}\b", section), f"{function.__qualname__}: {name}"
