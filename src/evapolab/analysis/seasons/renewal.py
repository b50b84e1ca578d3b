"""A saved total, made again from its series as it is now."""

from collections.abc import Iterable
from pathlib import Path
from typing import cast

from evapolab.analysis.seasons.season import LONGEST_GAP
from evapolab.analysis.seasons.totals import total_et
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.result import Result
from evapolab.model.store.origins import is_of_whole_series
from evapolab.model.store.records import MapsRecord


def renewed(folder: Path, record: MapsRecord, runs: Iterable[Result]) -> DerivedMaps | None:
    """None if more than the series went into it: a choice of dates, other weather, or a second period."""
    (first, last), made = record["period"], record["made_from"]
    if made is None:  # only the name tells that the command made it
        plain = folder.name in (first[:7], f"{first}_{last}")
    else:
        plain = is_of_whole_series(made) and made["weather"] is None
    if not plain or "et_total" not in record["layers"]:
        return None
    gap, keep = (made["longest_gap"], made.get("keep_unusable", False)) if made else (LONGEST_GAP, False)
    runs = list(runs)
    layers = [name for name in record["layers"] if name == "rain_total" or all(name in run for run in runs)]
    return total_et(runs, first, last, longest_gap=cast(int, gap), keep_unusable=keep, layers=layers)


def repeats(total: DerivedMaps, record: MapsRecord | None) -> bool:
    """Whether a whole series' total, made with no further argument, takes nothing from this saved one."""
    if record is None or record["period"] != [day.isoformat() for day in total.period()]:
        return False
    made = record["made_from"]
    plain = made is None or (
        is_of_whole_series(made)
        and (made["weather"], made["longest_gap"], made.get("keep_unusable", False))
        == (None, LONGEST_GAP, False)
    )
    return plain and {*record["layers"]} <= {*total.layers}
