"""Names for the runs in a table or a legend, and tables with a row for each."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar, cast

import pandas as pd
import xarray as xr

from evapolab.analysis.common.rain_layers import RainMap
from evapolab.errors import InputError
from evapolab.model.results.doubts import doubts_text
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result

M = TypeVar("M", bound=Maps)
Runs: TypeAlias = M | Iterable[M] | Mapping[str, M | Iterable[M]]
"""One run, several, or a dictionary from a name of your own to one or several."""
Row = dict[str, object]


def table_of(rows: Sequence[Row], columns: Sequence[str] | None = None) -> pd.DataFrame:
    """A table whose sentences stay messages, which pandas would make plain strings."""
    table, whole = pd.DataFrame(rows, columns=columns), pd.DataFrame(rows, columns=columns, dtype=object)
    return table.assign(**{name: whole[name] for name in ("remark", "reason", "doubts") if name in whole})


def table_by_run(named: Iterable[tuple[str, M]], rows_of: Callable[[M], Iterable[Row]]) -> pd.DataFrame:
    """Each run's rows, with its name, date and doubts. A row is `simulated` if it says so, or if its run is."""
    rows = []
    for label, run in named:
        own = list(rows_of(run))  # first, so that a mistyped layer does not wait for the run's checks
        about, doubts = {"run": label, "date": pd.Timestamp(run.date)}, doubts_text(run)
        for row in own:
            simulated = run.simulated or row.get("simulated", False)
            rows.append(about | row | {"simulated": simulated, "doubts": doubts})
    return table_of(rows) if rows else pd.DataFrame()


def _listed(runs: M | Iterable[M]) -> list[M]:
    several = isinstance(runs, Iterable) and not isinstance(runs, Maps | str | xr.DataArray)
    given = cast(Iterable[xr.DataArray], runs if several else [runs])
    found = [cast(M, RainMap(one) if RainMap.takes(one) else one) for one in given]
    if strangers := [type(run).__name__ for run in found if not isinstance(run, Maps)]:
        raise InputError(
            "Expected runs, and got a {kind}. Make them with run() or load_run().", kind=strangers[0]
        )
    return found


def labelled(runs: Runs[M]) -> list[tuple[str, M]]:
    """Each run with its name. Unnamed runs that have the same settings share one, so their dates pool."""
    if isinstance(runs, Mapping):
        named = [(str(label), run) for label, group in runs.items() for run in _listed(group)]
    else:
        named, seen = [], Counter[tuple[str, object]]()
        for run in _listed(runs):
            image = (run.time, run.name, run.grid, run.outline) if isinstance(run, Result) else run.date
            seen[key := (run.label(), image)] += 1
            named.append((key[0] if seen[key] == 1 else f"{key[0]} ({seen[key]})", run))
    if not named:
        raise InputError("There are no runs. Give at least one.")
    return named
