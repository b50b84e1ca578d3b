"""The real sample: its reading against independent records, and its use wherever a shipped one serves."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest

import evapolab as ev
from evapolab.cli import main
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import saved_source
from evapolab.dashboard.state.workspace import Workspace
from evapolab.views.pictures import markers_of

from sample_server import sample_server

HALF_HOUR = pd.Timedelta(minutes=30)


def test_what_it_holds(mead):
    assert mead.dates == tuple(str(scene.time.date()) for scene in mead.scenes)
    assert mead.scene is mead.scene_on("2001-08-13") and not mead.simulated
    assert [(t.name, t.closed) for t in mead.towers] == [(f"US-Ne{n}", False) for n in (1, 2, 3)]
    hours = pd.date_range("2001-01-01 08:00", "2002-01-01 06:00", freq="h", tz="UTC")
    assert list(mead.weather.table.index) == list(hours) and mead.weather.table.notna().all(axis=None)


def test_sunshine_follows_the_sun(mead):
    """An hour's error in the stamps would move its centre by 15°."""
    sun = mead.weather.table["shortwave"]["2001-06-15":]
    centres = sun.index - HALF_HOUR
    minutes = pvlib.solarposition.equation_of_time_spencer71(centres.day_of_year)
    angle = pvlib.solarposition.hour_angle(centres.tz_convert("Etc/GMT+6"), -96.4397, minutes)
    assert np.average(angle, weights=sun) == pytest.approx(0, abs=3)


def test_days_agree_with_fluxnet_at_the_next_tower(mead, data):
    other = pd.read_csv(next((data / "towers").glob("FLX_US-Ne1*")), index_col=0, parse_dates=True)
    other = other["2001-06-14":"2001-12-31"]
    hours = mead.weather.table
    celsius = hours["air_temperature"] - 273.15
    ours = pd.DataFrame({"TA_F": celsius, "SW_IN_F": hours["shortwave"], "WS_F": hours["wind_speed"]})
    days = ours.groupby(
        (hours.index - HALF_HOUR).tz_convert("Etc/GMT+6").tz_localize(None).normalize()
    ).mean()
    for name, limit in {"TA_F": 0.5, "SW_IN_F": 10, "WS_F": 0.5}.items():
        assert (days[name] - other[name]).abs().mean() < limit, name


def test_one_hour_by_hand(mead):
    """13 August from 10:00: 9.69 g/kg at 98.08 kPa is a mixing ratio of 9.785 g/kg, and so 1.519 kPa."""
    hour = mead.weather.table.loc["2001-08-13 17:00+00:00"]
    assert hour["vapour_pressure"] == pytest.approx(1.519, abs=0.001)


def test_the_towers_are_read_in_millimetres_on_their_dates(mead):
    pairs = ev.compare(mead.runs("sebal"), mead.towers, variables=["et_daily"]).pairs
    assert len(pairs) == 7
    unclosed_in_fluxnet = [3.48, 5.39, 1.95]
    assert list(pairs.query("tower == 'US-Ne1'")["measured"]) == pytest.approx(unclosed_in_fluxnet, rel=0.07)


def test_a_series_is_saved_resumed_totalled_and_reopened(mead, tmp_path):
    out = tmp_path / "series"
    for more in ([], ["--season", "2001-06-10,2001-09-30"]):
        with pytest.raises(SystemExit, match="0"):
            main(["series", "--sample", "mead", "--out", str(out), *more])
        written = [path.stat().st_mtime_ns for path in sorted(out.glob("*/et_daily.tif"))]
        if not more:
            first = written
    assert len(written) == 3 and written == first and list(out.glob("totals/*/et_total.tif"))

    with pytest.raises(SystemExit, match="0"):
        main(["run", "--sample", "mead", "--out", str(tmp_path / "one")])
    source = saved_source("one", [tmp_path / "one"], Access([tmp_path / "one"]))
    assert source.towers == mead.towers
    again = source.runs["2001-08-13"].with_settings(savi_l=0.3)
    np.testing.assert_array_equal(again["et_daily"], ev.run(mead.scene, mead.weather, savi_l=0.3)["et_daily"])


def test_an_explorer_fetches_only_when_it_is_chosen(marburg, data, monkeypatch):
    with sample_server(data) as server:
        monkeypatch.setenv("EVAPOLAB_SAMPLES_URL", server.address)
        explorer = ev.lab.explore(marburg, "savi_l")
        menu = explorer.widgets["sample"]
        assert ("mead (fetch 16 MB)", "mead") in menu.options and not server.asked
        server.faults[""] = [404]
        menu.value = "mead"
        assert menu.value == "marburg" and "evapolab samples mead" in explorer.status.value
        menu.value = "mead"
    assert (menu.label, str(explorer.run.date)) == ("mead", "2001-08-13")
    assert explorer.comparison.pairs["tower"].nunique() == 3
    explorer.widgets["variable"].value = "rn"
    assert "only daily ET" in explorer.status.value


def test_the_names_of_neighbouring_towers_do_not_cover_each_other(mead):
    markers = markers_of(ev.run(mead.scene, mead.weather, "sebal"), mead.towers, anchors=False)
    # The two pivots lie side by side, and the third tower just north of the name that goes above.
    assert [marker.label_offset < 0 for marker in markers] == [True, False, True]


def test_a_link_never_makes_the_dashboard_fetch(data, monkeypatch):
    link, workspace = json.dumps({"runs": {"real": ["mead", "sebal", {}]}}), Workspace()
    with sample_server(data) as server:
        monkeypatch.setenv("EVAPOLAB_SAMPLES_URL", server.address)
        with pytest.raises(ev.InputError, match="evapolab samples mead"):
            workspace.open_address(link)
        assert not server.asked
        ev.samples.load("mead")
    workspace.open_address(link)
    assert workspace.date_a == "2001-08-13"
