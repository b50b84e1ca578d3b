"""Scores against published figures and SciPy."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import evapolab as ev
from evapolab.analysis import scores


def test_pereira_neto_tables_5_and_6(data):
    table = pd.read_csv(data.parent / "expected" / "pereira-neto-net-radiation.csv")
    wet, dry = table[table.season == "wet"], table[table.season == "dry"]
    every = scores(table.rn_semiarid, table.rn_station)
    assert (every.r2, every.rmse) == (approx(0.84, abs=0.005), approx(26.8, abs=0.05))
    for part, r2, deviation in ((wet, 0.98, 2.15), (dry, 0.42, 4.43)):
        found = scores(part.rn_semiarid, part.rn_station)
        assert (found.r2, found.relative_deviation) == approx((r2, deviation), abs=0.005)
    assert scores(wet.rn_standard, wet.rn_station).relative_deviation == approx(8.74, abs=0.005)


def test_by_hand():
    found = scores([2, 3, 7, np.nan], [1, 4, 5, 9])
    # Errors 1, −1, 2. b = 49/42; residuals 5/6, −10/6, 7/6; standard error √(174/36/2/42).
    t = (49 / 42 - 1) / (174 / 36 / 2 / 42) ** 0.5
    expected = {
        "n": 3,
        "bias": 2 / 3,
        "mae": 4 / 3,
        "rmse": 2**0.5,
        "relative_deviation": 55,
        "slope": 49 / 42,
    }
    expected |= {"p_value": 2 * stats.t.sf(t, 2), "r": stats.pearsonr([2, 3, 7], [1, 4, 5]).statistic}
    assert found[list(expected)].to_dict() == approx(expected)


def test_agreement_and_efficiency_by_hand():
    found = scores([2, 3, 7], [1, 4, 5])
    # The mean measurement is 10/3. Σ error² = 6; Σ (o − ō)² = 78/9; Σ (|m − ō| + |o − ō|)² = (11² + 3² + 16²)/9.
    d, line = 1 - 54 / 386, stats.linregress([1, 4, 5], [2, 3, 7])
    expected = {"d": d, "c": line.rvalue * d, "nse": 1 - 54 / 78}
    expected |= {"intercept": line.intercept, "regression_slope": line.slope}
    assert found[list(expected)].to_dict() == approx(expected)
    assert scores([1, 2, 3], [2, 2, 2])[["c", "nse", "intercept"]].isna().all()
    assert scores([2, 2], [2, 2])[["d", "nse"]].isna().all()


def test_too_few_pairs_give_nan_and_no_warning():
    assert scores([], []).n == 0 and np.isnan(scores([np.nan], [1]).rmse)
    assert np.isnan(scores([1, 2, 3], [2, 2, 2]).r) and scores([1, 2], [1, 2]).p_value == 1
    with pytest.raises(ev.InputError, match="pairs"):
        scores([1, 2], [1])
