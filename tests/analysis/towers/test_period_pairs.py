"""Daily towers, and totals of months and seasons."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev

from made_up import at


@pytest.fixture(scope="module")
def place(cerrado):
    return {name: getattr(cerrado.towers[0], name) for name in ("latitude", "longitude")}


def daily(place, missing=(), **given):
    """A simulated record whose ET is a tenth of the day of the month, plus 1 mm."""
    dates = pd.date_range("2021-01-01", "2021-12-31")
    table = pd.DataFrame({"date": dates, "ET": 1 + dates.day / 10})
    return ev.read_tower(table[~dates.isin(pd.to_datetime(list(missing)))], **place, **given)


def test_a_daily_tower_pairs_et_and_kc(season, place):
    run = season[-1]
    found = ev.compare(run, daily(place))
    et, kc = found.pairs["measured"]
    assert found.pairs["variable"].tolist() == ["et_daily", "kc"] and found.skipped.empty
    assert et == approx(1 + run.date.day / 10) and kc == approx(et / float(run["reference_et_daily"].mean()))
    for options, words in (
        ({"sampling": "footprint"}, "daily record lacks"),
        ({"variables": "h"}, "no fluxes"),
    ):
        refused = ev.compare(run, daily(place), **options)
        assert refused.pairs.empty and words in repr(refused)
    assert "no usable ET" in repr(ev.compare(run, daily(place, [run.date])))


def test_scores_say_whether_the_tower_is_closed(cerrado, season, place):
    both = ev.read_tower(pd.DataFrame({"date": [season[-1].date], "ET": 3, "ET_corr": 4}), **place)
    for tower, settings, closure in (
        (daily(place), {"low_ratio": 0.5}, "not stated"),
        (daily(place, closed=False), {}, "not closed"),
        (daily(place, closed=True), {"correct": False}, "closed"),
        (both, {}, "closed"),
        (both, {"correct": False}, "not closed"),
        (cerrado.towers[0], {}, "closed"),
        (cerrado.towers[0], {"correct": False}, "not closed"),
        (replace(cerrado.towers[0], closed=True), {"correct": False}, "closed"),
    ):
        found = ev.compare(season[-1], tower, **settings)
        assert set(found.scores["closure"]) == {closure}
        assert closure in found.notes[-1] and closure in repr(found)


def test_scores_by_month(season, place):
    found = ev.compare(season, daily(place), variables="et_daily")
    by_month = found.scores_by("month").droplevel(["run", "variable"])
    assert by_month["n"].to_dict() == found.pairs["date"].astype(str).str[:7].value_counts().to_dict()
    with pytest.raises(ev.InputError, match="'month'"):
        found.scores_by("mnth")


def test_a_total_meets_the_sum_of_the_same_days(season, place):
    total = ev.analysis.total_et(season, "2021-06-01", "2021-06-30")
    pair = ev.compare(total, daily(place)).pairs.iloc[0]
    assert (pair["variable"], pair["unit"], pair["filled_days"]) == ("et_total", "mm", 0)
    assert pair["measured"] == approx(30 + 46.5)
    x, y = total.grid.from_lonlat(place["longitude"], place["latitude"])
    assert pair["modelled"] == approx(at(total["et_total"], x, y), rel=1e-5)

    # 1 June is filled halfway between 31 May's 4.1 and 2 June's 1.2, in place of 1.1; the others exactly.
    found = ev.compare(total, daily(place, ["2021-06-01", *pd.date_range("2021-06-10", periods=5)]))
    assert found.pairs["measured"].item() == approx(76.5 - 1.1 + 2.65)
    assert "Of the 30 days in its sums, 6 were missing" in found.notes[-1]
    refused = ev.compare(total, daily(place, pd.date_range("2021-06-02", periods=7, freq="2D")))
    assert refused.pairs.empty and "missing 7 of the 30 days" in repr(refused)
    assert "8 in a row" in repr(
        ev.compare(season, daily(place, pd.date_range("2021-06-02", periods=8)), period="season")
    )


def test_periods_are_made_from_the_runs(cerrado, season, place):
    months = ev.compare(season, daily(place), period="month").pairs
    pd.testing.assert_frame_equal(months, ev.compare(ev.analysis.monthly_et(season), daily(place)).pairs)
    days = months["date"].dt.days_in_month
    assert len(months) > 2 and months["measured"].tolist() == approx((days + days * (days + 1) / 20).tolist())
    whole = ev.compare({"a": season, "b": season[1:]}, daily(place), period="season").pairs
    assert whole["date"].dt.date.tolist() == [season[0].date, season[1].date]
    assert set(whole["last_day"].dt.date) == {season[-1].date}


def test_a_half_hourly_tower_is_summed_too(season, place):
    table = pd.DataFrame({"time": pd.date_range("2021-05-30", "2021-07-02", freq="30min")})
    table["LE"] = 99 + table["time"].dt.minute / 15
    tower = ev.read_tower(table, **place, timezone="UTC-3")
    found = ev.compare(season, tower, period="month")
    assert found.pairs["measured"].item() == approx(30 * 100 * 86400 / 2.4538e6, rel=1e-4)
    assert found.skipped["reason"].str.contains("missing").all()


def test_what_cannot_be_compared_is_named(season, place):
    for options, words in (
        ({"period": "monthly"}, "'month'"),
        ({"variables": "et_total"}, "period="),
        ({"period": "season", "variables": "h"}, "only ET"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.compare(season, daily(place), **options)
    assert "one overpass" in repr(ev.compare(season, daily(place), period="season", sampling="footprint"))
    with pytest.raises(ev.InputError, match="one value a day"):
        ev.analysis.fractions_by_hour(ev.analysis.close_balance(daily(place)), season[0].weather)
    assert np.isnan(ev.analysis.close_balance(daily(place)).at(season[0].time)["le"])
