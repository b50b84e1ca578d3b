"""How well modelled values agree with measured ones."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr

from evapolab.errors import InputError

FURTHER_SCORES = ("d", "c", "nse", "intercept", "regression_slope")  # a table on screen has no room for them
SCORES = ("n", "bias", "mae", "rmse", "relative_deviation", "r", "r2", "slope", "p_value", *FURTHER_SCORES)


def scores(modelled: ArrayLike, measured: ArrayLike) -> pd.Series:
    """Scores over the pairs in which both values are known. What too few pairs cannot give is NaN.

    `bias` is modelled minus measured. `relative_deviation` is the mean of |error|/|measured| in %, over
    the pairs whose measurement is not 0. `slope` is b in modelled = b · measured, and `p_value` is from
    the two-sided t-test of b = 1. `intercept` and `regression_slope` are a and b in modelled = a + b · measured.
    `d` is Willmott's index of agreement, `c` Camargo and Sentelhas' r · d, and `nse` Nash and Sutcliffe's
    efficiency.

    Parameters
    ----------
    modelled, measured
        Values in pairs, in one unit.

    Examples
    --------
    >>> scores([2.0, 5.0], [1.0, 4.0])[["n", "bias", "rmse"]].tolist()
    [2.0, 1.0, 1.0]
    """
    y, x = np.asarray(modelled, float).ravel(), np.asarray(measured, float).ravel()
    if y.size != x.size:
        raise InputError(
            "There are {modelled} modelled values and {measured} measured ones. Give them in pairs.",
            modelled=y.size,
            measured=x.size,
        )
    known = np.isfinite(x) & np.isfinite(y)
    y, x, n = y[known], x[known], int(known.sum())
    found = dict.fromkeys(SCORES, np.nan) | {"n": n}
    if n:
        error = y - x
        found |= {"bias": error.mean(), "mae": np.abs(error).mean(), "rmse": np.sqrt(np.mean(error**2))}
    if x.any():
        found["relative_deviation"] = 100 * np.abs(error[x != 0] / x[x != 0]).mean()
        found["slope"] = slope = x @ y / (x @ x)
        if n > 1:
            spread = np.sqrt(np.sum((y - slope * x) ** 2) / (n - 1) / (x @ x))
            found["p_value"] = 2 * stdtr(n - 1, -abs(slope - 1) / spread) if spread else float(slope == 1)
    if n > 1 and (potential := np.sum((np.abs(y - x.mean()) + np.abs(x - x.mean())) ** 2)):
        found["d"] = 1 - error @ error / potential
    if n > 1 and np.ptp(x):
        apart = x - x.mean()
        found["nse"] = 1 - error @ error / (apart @ apart)
        found["regression_slope"] = rise = apart @ (y - y.mean()) / (apart @ apart)
        found["intercept"] = y.mean() - rise * x.mean()
    if n > 2 and np.ptp(x) and np.ptp(y):
        found["r"] = np.corrcoef(x, y)[0, 1]
        found["r2"] = found["r"] ** 2
        found["c"] = found["r"] * found["d"]
    return pd.Series(found, dtype=float)
