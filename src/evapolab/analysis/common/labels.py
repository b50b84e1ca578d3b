"""Names for the runs in a table or a legend."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar, cast

import pandas as pd
import xarray as xr

from evapolab.analysis.common.rain_layers import RainMap
from evapolab.errors import InputError
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result

M = TypeVar("M", bound=Maps)
Runs: TypeAlias = M | Iterable[M] | Mapping[str, M | Iterable[M]]
"""One run, several, or a dictionary from a name of your own to one or several."""


def table_of(rows: Sequence[object], text: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """A table whose columns `text` and `doubts` keep their messages, which pandas would make plain strings."""
    table = pd.DataFrame(list(rows), columns=columns)
    whole = pd.DataFrame(list(rows), columns=columns, dtype=object)
    return table.assign(**{name: whole[name] for name in (text, "doubts") if name in whole})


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
