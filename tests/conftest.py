"""Set-up shared by all tests."""

import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

import evapolab as ev

from made_up import TALCA_STATION
from sample_server import sample_server

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real files, which are not part of the repository."""
    if not DATA.is_dir():
        pytest.skip(f"the real test files are not in {DATA} (see CONTRIBUTING.md)")
    return DATA


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("EVAPOLAB_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure here: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", ()))
    for reason, count in reasons.items():
        terminalreporter.write_line(f"Skipped {count} tests: {reason.removeprefix('Skipped: ')}")


@pytest.fixture(scope="session")
def talca_inputs(data):
    folder = data / "landsat" / "talca-etm-2013"
    return ev.open_scene(folder), ev.read_weather(folder / "weather.csv", **TALCA_STATION)


@pytest.fixture(scope="session")
def talca(talca_inputs):
    return ev.run(*talca_inputs, "sebal")


@pytest.fixture(scope="session")
def marburg():
    sample = ev.samples.load("marburg")
    return ev.run(sample.scene, sample.weather, "sebal")


@pytest.fixture(scope="module")
def browser():
    from browser import chromium, chromium_path

    if chromium_path() is None:
        pytest.skip("Chromium is not on the PATH, nor named in the CHROMIUM variable")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def cerrado():
    return ev.samples.load("cerrado")


@pytest.fixture(scope="session")
def season(cerrado):
    """A SEBAL run of every simulated date."""
    return cerrado.runs("sebal")


@pytest.fixture(scope="session")
def mead(data, tmp_path_factory):
    """The real sample, fetched from a stand-in on loopback. A test that asks for it shares its cache."""
    with sample_server(data) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("EVAPOLAB_SAMPLES_URL", server.address)
        patch.setenv("EVAPOLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        return ev.samples.load("mead")


@pytest.fixture(autouse=True)
def kept_runs(request, tmp_path, monkeypatch):
    """Runs kept by a test, and its cache, go to a folder of its own."""
    shared = "mead" in request.fixturenames and request.getfixturevalue("mead").folder.parents[1]
    monkeypatch.setenv("EVAPOLAB_RUNS", str(tmp_path / "kept"))
    monkeypatch.setenv("EVAPOLAB_CACHE", str(shared or tmp_path / "cache"))
    return tmp_path / "kept"
