"""A saved total, made again from its series as it is now."""

from collections.abc import Iterable
from pathlib import Path

from evapolab.analysis.seasons.season import LONGEST_GAP
from evapolab.analysis.seasons.totals import total_et
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.result import Result
from evapolab.model.store.origins import is_of_whole_series
from evapolab.model.store.records import MapsRecord


def _arguments(record: MapsRecord) -> tuple[float, bool] | None:
    """Its `longest_gap` and `keep_unusable`; None for a total of a choice of dates, or of other weather."""
    if (made := record["made_from"]) is None:
        return LONGEST_GAP, False
    plain = is_of_whole_series(made) and made["weather"] is None
    return (made["longest_gap"], made.get("keep_unusable", False)) if plain else None


def renewed(folder: Path, record: MapsRecord, runs: Iterable[Result]) -> DerivedMaps | None:
    """None if more than the series went into it: a choice of dates, other weather, or a second period."""
    (first, last), arguments = record["period"], _arguments(record)
    # With no record of what went into it, only the name tells that the command made it.
    is_known = record["made_from"] or folder.name in (first[:7], f"{first}_{last}")
    if not (arguments and is_known and "et_total" in record["layers"]):
        return None
    runs, (gap, keep) = list(runs), arguments
    layers = [name for name in record["layers"] if name == "rain_total" or all(name in run for run in runs)]
    return total_et(runs, first, last, longest_gap=gap, keep_unusable=keep, layers=layers)


def repeats(total: DerivedMaps, record: MapsRecord | None) -> bool:
    """Whether a whole series' total, made with no further argument, takes nothing from this saved one."""
    if record is None or record["period"] != [day.isoformat() for day in total.period()]:
        return False
    return _arguments(record) == (LONGEST_GAP, False) and {*record["layers"]} <= {*total.layers}
