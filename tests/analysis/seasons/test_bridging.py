"""Totals across cloud, against sums worked by hand and day by day."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up_seasons import GivenRun, day, polar_night
from pytest import approx

import evapolab as ev
from evapolab.analysis import monthly_et, total_et

CLOUD = np.nan
STEADY = polar_night([2] * 162)
WINDS = np.random.default_rng(0).choice([2, 6], 41)
CHANGING = polar_night(WINDS)


def series(et, step=16):
    return [GivenRun(number * step, value, STEADY) for number, value in enumerate(et)]


def total(runs, start, end, **options):
    return total_et(runs, day(start), day(end), **options)["et_total"].values[0]


def test_a_line_joins_clear_dates():
    assert total(series([1, CLOUD, 3]), 0, 32) == approx([33 * 2])
    assert total(series([1, CLOUD, 3]), 8, 8) == approx([1.5])


@pytest.mark.parametrize(("start", "end"), [(17, 17), (16, 40), (32, 48), (100, 111), (0, 128)])
def test_a_pixel_unseen_for_96_days_has_no_total_in_between(start, end):
    runs = series([2, 2, *[CLOUD] * 5, 2, 2])
    assert np.isnan(total(runs, start, end))
    assert total(runs, start, end, longest_gap=96) == approx([2 * (end - start + 1)])


def test_the_days_beside_a_long_gap_keep_their_total():
    runs = series([2, 2, *[CLOUD] * 5, 2, 2])
    assert total(runs, 0, 16) == total(runs, 112, 128) == approx([34])


def test_a_cloudy_end_keeps_its_nearest_value_for_half_the_gap():
    runs = series([CLOUD, CLOUD, CLOUD, 2, 4, CLOUD, CLOUD, CLOUD])
    assert total(runs, 8, 47) == approx([40 * 2])
    assert total(runs, 65, 104) == approx([40 * 4])
    assert np.isnan([total(runs, 7, 47), total(runs, 65, 105)]).all()


def test_a_clear_view_far_from_the_period_makes_an_end_a_gap():
    et = [[2, CLOUD], *[[CLOUD, CLOUD]] * 8, [3, 3], [3, 3]]
    assert total(series(et), 130, 139) == approx([np.nan, 30], nan_ok=True)
    assert total(series(et[::-1]), 21, 30) == approx([np.nan, 30], nan_ok=True)


def test_months_know_their_days_and_share_one_grid():
    runs = [GivenRun(16 * n, [2] * (2 if n else 3), STEADY) for n in range(10)]
    months = monthly_et(runs)
    assert [month.period() for month in months[:2]] == [(day(0), day(30)), (day(31), day(60))]
    assert {month.grid for month in months} == {runs[0].grid}


@pytest.mark.parametrize("gap", [0, -5, "80", None, np.nan])
def test_a_gap_that_is_no_number_of_days_is_refused(gap):
    with pytest.raises(ev.InputError, match="longest_gap must be"):
        total_et(series([1, 1]), longest_gap=gap)


@st.composite
def cases(draw):
    """Dates at most 4 days apart, six pixels with cloud, a longest gap, and three days in order."""
    days = np.cumsum([0, *draw(st.lists(st.integers(1, 4), min_size=2, max_size=10))])
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    et = np.where(random.random((len(days), 6)) < 0.5, CLOUD, random.uniform(0, 8, (len(days), 6)))
    runs = [GivenRun(number, row, CHANGING) for number, row in zip(days, et, strict=True)]
    cuts = draw(st.lists(st.integers(0, int(days[-1])), min_size=3, max_size=3, unique=True))
    return runs, days, et, draw(st.integers(4, 12)), sorted(cuts)


def one_day(number, days, et, longest):
    """The documented rule, for one pixel on one day."""
    demand = np.where(WINDS == 6, 2.8717, 1.4344)
    clear = days[np.isfinite(et)]
    before, after = clear[clear <= number], clear[clear >= number]
    if before.size and after.size:
        known = after[0] - before[-1] <= longest
    else:
        known = clear.size and abs(clear - number).min() <= longest / 2
    return np.interp(number, clear, et[np.isfinite(et)] / demand[clear]) * demand[number] if known else np.nan


@given(cases())
def test_a_total_is_the_sum_of_its_days(case):
    runs, days, et, gap, (start, _, end) = case
    expected = [sum(one_day(n, days, pixel, gap) for n in range(start, end + 1)) for pixel in et.T]
    assert total(runs, start, end, longest_gap=gap) == approx(expected, rel=5e-4, nan_ok=True)


@settings(max_examples=25)
@given(cases(), st.data())
def test_parts_add_up_in_any_order_of_dates(case, data):
    runs, _, _, gap, (start, middle, end) = case
    mixed = data.draw(st.permutations(runs))
    parts = total(mixed, start, middle, longest_gap=gap) + total(mixed, middle + 1, end, longest_gap=gap)
    assert parts == approx(total(runs, start, end, longest_gap=gap), rel=1e-5, nan_ok=True)
