"""Which columns of a daily table hold the weather, under its English, Portuguese and Spanish names."""

import re
from collections.abc import Collection
from dataclasses import replace

from evapolab._messages import Message, joined
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.layouts.values import named_height
from evapolab.inputs.tables.columns import Variable, ask_column, has_numbers, match, not_found, only_column
from evapolab.inputs.tables.stamps import TIME_COLUMNS
from evapolab.inputs.tables.table import Table, without_brackets, words
from evapolab.inputs.tables.totals import MOST_RAIN
from evapolab.inputs.tables.units import A_DAY, Unit
from evapolab.inputs.weather import variables as hourly
from evapolab.inputs.weather.columns import point_out

_EXTREME = re.compile(r"(max|min)(?:im[ao]s?|imum)?(?![a-z])|\b(max|min)(?:im[ao]|imum)?")
_SHORT = {
    **dict.fromkeys(("tx", "tmx", "tmmx", "tasmax"), "t max"),
    **dict.fromkeys(("tn", "tmn", "tmmn", "tasmin"), "t min"),
    **dict.fromkeys(("high", "highest", "hi"), "max"),
    **dict.fromkeys(("low", "lowest", "lo"), "min"),
}
_NOISE = re.compile(r"\b(daily|diari[ao]s?)\b|\b(do|del?)\b(?= [a-z]{2})|(?<=[a-z]{2})(med|medi[ao])\b")
_NOT_SUNSHINE = re.compile(r"\b(net|neta|saldo|liquida|solo|extraterr\w*|long ?wave|lw)\b")


def _daily(variable: Variable, name: str = "", first: str = "", last: str = "") -> Variable:
    """A variable as daily tables have it: under more names, and with units that may end in "a day"."""
    units = tuple(replace(unit, spellings=f"(?:{unit.spellings}){A_DAY}") for unit in variable.units)
    names = tuple(filter(None, (first, *variable.names, last)))
    return replace(variable, name=name or variable.name, names=names, units=units)


SHORTWAVE = _daily(hourly.SHORTWAVE, first="allskysfcswdwn")
_HOURS = (
    Unit("hours", f"(h|hs|hrs?|hours?|horas?){A_DAY}"),
    Unit("minutes", "min|minutes?|minutos?", 1 / 60),
    Unit("seconds", "s|sec|seconds?|segundos?", 1 / 3600),
)
SUNSHINE_HOURS = Variable(
    "sunshine_hours",
    (
        "(bright)?sun(shine)?(hours?|duration)?|hourssun(shine)?|insol(acao|acion|ation)?|heliofania|tsun"
        "|(horas?)?(sol|brilhosolar|brillosolar)",
    ),
    _HOURS,
    valid=(0, 24),
    peaks={"hours": (0, 24)},
)
DAILY_VARIABLES = {
    variable.name: variable
    for variable in (
        _daily(hourly.AIR_TEMPERATURE, "max_temperature"),
        _daily(hourly.AIR_TEMPERATURE, "min_temperature"),
        _daily(hourly.VAPOUR_PRESSURE, first="vappres"),
        _daily(hourly.DEW_POINT, first="t2mdew"),
        _daily(hourly.RELATIVE_HUMIDITY, "max_humidity"),
        _daily(hourly.RELATIVE_HUMIDITY, "min_humidity"),
        _daily(hourly.RELATIVE_HUMIDITY),
        _daily(replace(hourly.WIND_SPEED, names=hourly.WIND_SPEED.names[:3]), last="windrun|recorridoviento"),
        SHORTWAVE,
        SUNSHINE_HOURS,
        replace(
            _daily(hourly.RAIN, first="prectot(corr)?|precipitation", last="pr|p|rr"), valid=(0, MOST_RAIN)
        ),
    )
}
EXTREMES = ("max_temperature", "min_temperature")
HUMIDITIES = (("vapour_pressure",), ("dew_point",), ("max_humidity", "min_humidity"), ("relative_humidity",))


def _parts(header: str, below: Collection[str] = ()) -> tuple[str, str]:
    """Whether a header names a "max" or a "min", and the rest of its words without its brackets."""
    name = words(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", without_brackets(header)))
    name = _NOISE.sub(" ", " ".join(_SHORT.get(word, word) for word in name.split()))
    remarks = [*re.findall(r"[(\[]([^)\]]*)", header[:300]), *below]
    found = _EXTREME.search(name) or next(filter(None, (_EXTREME.fullmatch(words(r)) for r in remarks)), None)
    return (found[1] or found[2] if found else ""), _EXTREME.sub(" ", name)


def _rank(header: str, below: Collection[str], variable: Variable) -> int | None:
    extreme, name = _parts(header, below)
    if variable is SUNSHINE_HOURS:  # its "min" is minutes, and it may turn out to be in units of energy
        variable, extreme = replace(variable, units=(*_HOURS, *SHORTWAVE.units)), ""
    wanted = variable.name[:3] if variable.name.startswith(("max_", "min_")) else ""
    found = extreme == wanted and match(name, variable)
    return found[0] if found else None


def has_extremes(table: OpenTable) -> bool:
    """Whether the table has a highest and a lowest temperature."""
    return all(name in table.asked.columns or _candidates(table, name, ()) for name in EXTREMES)


def wind_height_of(header: str) -> float | None:
    """The height [m] in the name of a wind, where FAO-56's u2 is that at 2 m.

    >>> [wind_height_of(name) for name in ("WS10M", "u2 (m/s)", "wind (10 m)", "wind 2 (m/s)")]
    [10.0, 2.0, 10.0, None]
    """
    return named_height(header) or (2.0 if words(header).split()[:1] == ["u2"] else None)


def _candidates(table: Table, name: str, taken: Collection[int]) -> dict[int, int]:
    """The columns that could hold a variable, each with the rank of its name."""
    ranks = (_rank(header, table.below[i], DAILY_VARIABLES[name]) for i, header in enumerate(table.headers))
    return {i: rank for i, rank in enumerate(ranks) if rank is not None and i not in taken}


def _choose(table: OpenTable, name: str, taken: Collection[int], wind_height: float | None) -> int | None:
    layout = table.layout
    if layout.daily and name in layout.columns and (own := layout.find(table, name, taken)) is not None:
        return own
    ranks = _candidates(table, name, taken)
    if name == "wind_speed":
        headers = set(map(words, table.headers))  # beside a v, a u is one part of the wind and not its speed
        parts = {"u" + header[1:] for header in headers if re.match(r"v\d", header)}
        ranks = {i: rank for i, rank in ranks.items() if words(table.headers[i]) not in parts}
        for height in filter(None, (2, 10, wind_height)):  # each is preferred to those before it
            ranks |= {i: min(ranks.values()) - 1 for i in ranks if wind_height_of(table.headers[i]) == height}
    elif not ranks:
        return layout.find(table, name, taken)
    ranks = {i: rank for i, rank in ranks.items() if has_numbers(table, i)} or ranks
    return only_column(table, name, [i for i, rank in ranks.items() if rank == min(ranks.values())])


def find_daily_columns(table: OpenTable, wind_height: float | None) -> dict[str, int]:
    """The column of each variable that the table has."""
    chosen, taken = table.asked.columns, table.stamps.positions
    if hourly_only := [name for name in chosen if name not in (*DAILY_VARIABLES, *TIME_COLUMNS)]:
        raise table.refusal(
            "{table} has daily rows, which do not use {name}. Its columns can be named as {names}. If it has a column "
            "of times, name it with {columns}.",
            name=hourly_only[0],
            names=", ".join(DAILY_VARIABLES),
            columns=ask_column("time"),
        )
    positions = {name: table.position(chosen[name]) for name in DAILY_VARIABLES if name in chosen}
    passed: set[str] = set()  # the other measures of what the user chose a column for
    for kinds in (HUMIDITIES, (("shortwave",), ("sunshine_hours",))):
        others = [kind for kind in kinds if chosen.keys().isdisjoint(kind)]
        if len(others) < len(kinds):
            passed.update(*others)
    for name in (name for name in DAILY_VARIABLES if name not in chosen and name not in passed):
        if (position := _choose(table, name, {*taken, *positions.values()}, wind_height)) is not None:
            positions[name] = position
    missing = [name for name in (*EXTREMES, "wind_speed") if name not in positions]
    if not any(positions.keys() >= set(kind) for kind in HUMIDITIES):
        missing.append("relative_humidity")
    if missing:
        times = Message("If it has a column of times, name it with {columns}.", columns=ask_column("time"))
        needs = Message(
            "It has daily rows, and daily weather needs the highest and the lowest temperature, humidity and the mean "
            "wind."
        )
        raise not_found(table, missing, joined([needs, times if missing[0].startswith("max") else ""]))
    unused = [header for i, header in enumerate(table.headers) if i not in {*taken, *positions.values()}]
    unused = [header for header in unused if not _NOT_SUNSHINE.search(words(header))]
    point_out(table, ["shortwave", "sunshine_hours"], positions, unused, "rad|sol|sun|sw|^n$")
    point_out(table, ["rain"], positions, unused, "rain|prec|chuv|lluv|pluv")
    return positions
