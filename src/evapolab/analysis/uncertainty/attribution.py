"""Which settings differ between two runs, and how much of the difference in ET each makes."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.analysis.common.labels import Row, table_of
from evapolab.errors import CalibrationError, InputError
from evapolab.model.engine.execution import report
from evapolab.model.results.doubts import doubts_text
from evapolab.model.results.saved_runs import AnyRun

# Choices that mean nothing without other settings, which therefore change with them.
_COMPANIONS = {
    ("anchors", "manual"): ("cold_xy", "hot_xy"),
    ("rn24_method", "regression"): ("rn24_slope", "rn24_intercept"),
    ("albedo_weights", "own"): ("own_weights",),
}


def differing_settings(a: AnyRun, b: AnyRun) -> pd.DataFrame:
    """Each setting that differs, with its two values as text."""
    rows = [(name, value, getattr(b.settings, name)) for name, value in a.settings]
    texts = [
        (name, str(first).lower(), str(second).lower()) for name, first, second in rows if first != second
    ]
    return pd.DataFrame(texts, columns=["setting", "in A", "in B"])


def effect(run: AnyRun, changes: Mapping[str, object], layer: str, alone: bool = True) -> Row:
    """The mean and the mean absolute change of a layer when these settings change.

    With `alone` no other follows, as the thresholds otherwise follow a change of `anchors`.
    """
    start = run.with_settings(**dict(run.settings) if alone else {})
    before = start.preview(layer)
    try:
        change = start.with_settings(preset=None, **changes).preview(layer) - before
    except (CalibrationError, InputError) as error:
        return {"mean change": np.nan, "mean absolute change": np.nan, "remark": str(error)}
    change = change[np.isfinite(change)]
    remark = "" if change.any() else Message("No effect by itself.")
    return {
        "mean change": change.mean(dtype=float),
        "mean absolute change": np.abs(change).mean(dtype=float),
        "remark": remark,
    }


def ranked(rows: Sequence[Row]) -> pd.DataFrame:
    """Effects, the largest first."""
    return table_of(rows).sort_values("mean absolute change", ascending=False, kind="stable")


def marked(table: pd.DataFrame, *runs: AnyRun) -> pd.DataFrame:
    """With the columns `simulated` and `doubts` of the runs that it was made from."""
    doubts = pd.Series([doubts_text(*runs)] * len(table), dtype=object)
    return table.reset_index(drop=True).assign(simulated=runs[0].simulated, doubts=doubts)


def setting_effects(a: AnyRun, b: AnyRun, layer: str = "et_daily") -> pd.DataFrame:
    """What each differing setting does to a layer of `a` when it alone takes its value in `b`.

    The largest effect comes first. The last row is all of them together, which need not be their sum.

    Parameters
    ----------
    a, b
        Two runs, live or saved.
    layer
        The layer whose change is measured, in its own unit.
    """
    differing = differing_settings(a, b).query("setting != 'survey_pixels'").to_dict("records")
    wanted = {row["setting"]: getattr(b.settings, row["setting"]) for row in differing}
    start, rows = a.with_settings(), []
    for done, (name, value) in enumerate(wanted.items()):
        report(Message("Changing one setting at a time"), done, len(wanted))
        companions = {other: getattr(b.settings, other) for other in _COMPANIONS.get((name, value), ())}
        rows.append(differing[done] | effect(start, {name: value, **companions}, layer))
    together = {"setting": Message("all together"), "in A": "", "in B": "", **effect(start, wanted, layer)}
    return marked(pd.concat([ranked(rows) if rows else None, table_of([together])]), a, b)
