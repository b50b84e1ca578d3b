"""Finding a variable among a table's columns, and reading it in the right unit."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import pandas as pd

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import OR, Table, without_brackets, words
from evapolab.inputs.tables.units import Unit, find_unit

# Words that do not change what a column holds. "max", "soil" or "gust" do, and so are not here.
_FILLER = re.compile(
    r"avg|ave|average|mean|med|medi[ao]|prom|promedio|ins|inst|instantanea|smp|tot|total|sum|wvt|wvc|aut"
    r"|hourly|horari[ao]|of|the|at|a|d[aeo]|del|la|em|en|out|outside|outdoor|ext|exterior|externa|\d+m?|m"
)


class UnitInDoubtError(InputError):
    """A column states no unit, and its values do not tell it."""


@dataclass(frozen=True)
class Variable:
    """Something a table may hold.

    `names` are patterns for the header without spaces, filler words or unit, best first. `valid` bounds
    every value, in our unit. `peaks` bounds the highest values, in our unit, for each unit that a column
    without one may be in: the first is taken if it fits, and another only if no other does.
    """

    name: str
    names: tuple[str, ...]
    units: tuple[Unit, ...]
    valid: tuple[float, float]
    peaks: Mapping[str, tuple[float, float]] = field(default_factory=dict, compare=False)


@dataclass(frozen=True, eq=False)
class Reading:
    """A variable's values in our unit, by line number, and how they were understood."""

    values: pd.Series
    header: str
    unit: Unit
    stated: bool


@lru_cache(maxsize=4096)
def match(header: str, variable: Variable) -> tuple[int, str] | None:
    """The rank of the name that the header matches, and the unit that ends the header, if any."""
    plain = without_brackets(header)
    remarks = set(words(header).split()) - set(words(plain).split())
    if remarks & {"max", "min", "maxima", "minima", "gust", "rajada", "soil", "solo", "suelo"}:
        return None
    tokens = words(plain).split()[:20]
    for cut in range(len(tokens), 0, -1):
        unit = " ".join(token for token in tokens[cut:] if token not in ("avg", "tot", "mean", "smp"))
        if cut < len(tokens) and not (unit and find_unit(unit, variable.units)):
            continue
        name = "".join(token for token in tokens[:cut] if not _FILLER.fullmatch(token))
        for rank, pattern in enumerate(variable.names):
            if re.fullmatch(f"(?:{pattern})(?:avg|mean)?(?:\\d+m?)?", name):
                return rank, unit
    return None


def find_column(table: Table, variable: Variable, taken: Collection[int]) -> int | None:
    """Of the columns not `taken`, the one whose name fits the variable best."""
    ranks = {}
    for position, header in enumerate(table.headers):
        found = position not in taken and match(header, variable)
        if found and not {"min", "max", "std"} & set(map(words, table.below[position])):
            ranks[position] = found[0]
    if len(ranks) > 1:
        ranks = {i: rank for i, rank in ranks.items() if has_numbers(table, i)} or dict([ranks.popitem()])
    best = [position for position, rank in ranks.items() if rank == min(ranks.values())]
    return only_column(table, variable.name, best)


def only_column(table: Table, name: str, positions: list[int]) -> int | None:
    """The one column among equally good ones. Copies of it do not count."""
    if len(positions) > 1 and not all(table.cells[i].equals(table.cells[positions[0]]) for i in positions):
        headers = [table.headers[position] for position in positions]
        raise table.refusal(
            "{table} has several columns that could be {name}: {names}. Choose one with {columns}.",
            name=name,
            names=", ".join(headers[:10]),
            columns=ask_column(name, headers[0]),
        )
    return positions[0] if positions else None


def ask_column(name: str, header: str = "HEADER") -> Arg:
    return Arg("columns", {name: header})


def ask_unit(name: str, unit: str = "UNIT") -> Arg:
    return Arg("units", {name: unit})


def not_found(table: Table, names: Sequence[str], why: str = "") -> InputError:
    """For variables that a reader needs, and that no column seems to hold."""
    fault = Message("{table} has no column recognised as {names}.", table=table.name, names=joined(names, OR))
    cure = Message(
        "Its columns are {listing}. If one of them holds it, say which with {columns}.",
        listing=table.listing(),
        columns=ask_column(names[0]),
    )
    return InputError(joined([fault, why, cure]))


def not_used(error: InputError) -> Message:
    return Message("Not used: {error}", error=error)


def unknown_unit(table: Table, header: str, unit: str, cure: Message) -> InputError:
    return table.refusal(
        "{table}: '{unit}' is not a known unit for '{header}'. {cure}",
        unit=unit[:40],
        header=header,
        cure=cure,
    )


def span_of(table: Table, header: str, numbers: pd.Series) -> Message:
    name, low, high = table.name, numbers.min(), numbers.max()
    return Message(
        "{name}: '{header}' runs from {low:g} to {high:g}", name=name, header=header, low=low, high=high
    )


def read_column(
    table: Table,
    position: int,
    variable: Variable,
    interval: pd.Timedelta,
    chosen: str | None = None,
    usual: str | None = None,
) -> Reading:
    """Read a column in the unit `chosen` by the user, or stated in the table, or `usual` in its format."""
    header = table.headers[position]
    numbers, suffix = read_numbers(table, position)
    cure = Message(
        "Give its unit with {units}: {names}.",
        units=ask_unit(variable.name),
        names=", ".join(u.name for u in variable.units),
    )
    claims = [_spelt_out(str(chosen), variable)] if chosen else _unit_texts(table, position, variable, suffix)
    texts = claims or [usual or ""]
    unit = next(filter(None, (find_unit(text, variable.units) for text in texts)), None)
    if numbers.isna().all():
        return Reading(numbers, header, unit or variable.units[0], True)
    if unit is None and any(texts):
        raise unknown_unit(table, header, texts[0], cure)

    stated = unit is not None
    span = span_of(table, header, numbers)
    own = 1.0 if table.intervals is None else table.intervals[numbers.index]
    unit = unit or _unit_from_range(numbers, own, variable, interval)
    if unit is None:
        raise UnitInDoubtError("{span}, which leaves its unit in doubt. {cure}", span=span, cure=cure)
    if not stated and unit != variable.units[0]:
        table.note(
            "'{header}' has no unit; from its range it was read as {unit}.", header=header, unit=unit.name
        )

    values = unit.convert(numbers / own if unit.total else numbers, interval)
    wrong = values.notna() & ~values.between(*variable.valid)
    # A wrong unit leaves no such gulf between the possible values and the others. A lost decimal mark does.
    sizes = numbers.abs()
    slipped = stated and sizes[~wrong].median() > 0 and sizes[wrong].min() > 30 * sizes[~wrong].max()
    if slipped and numbers[wrong].nunique() > 2 and wrong.sum() > values.count() / 2:
        raise InputError(
            "{span}. Most values, such as {value:g} on line {line}, seem to have lost their decimal mark in a "
            "spreadsheet. Use the file as it was exported.",
            span=span,
            value=numbers[wrong].iloc[0],
            line=wrong.idxmax(),
        )
    # One impossible value, however often it comes, is a logger's code. Many different ones are a wrong unit.
    if wrong.sum() == values.count() or (
        numbers[wrong].nunique() > 2 and wrong.sum() > 0.05 * values.count() and not slipped
    ):
        raise InputError(
            "{span}, which is impossible for {variable} in {unit}. {cure}",
            span=span,
            variable=variable.name,
            unit=unit.name,
            cure=cure,
        )
    if wrong.any():
        line = wrong.idxmax()
        table.note(
            "'{header}' has {count} impossible value(s), such as {value:g} on line {line}; they were taken as missing.",
            header=header,
            count=wrong.sum(),
            value=numbers[line],
            line=line,
        )
    return Reading(values.mask(wrong), header, unit, stated)


def has_numbers(table: Table, position: int) -> bool:
    return table.cells.any(position, lambda cell: re.search(r"\d", cell) and not cell.startswith("-999"))


def _spelt_out(text: str, variable: Variable) -> str:
    """Within a name, m belongs to a height. Where a unit stands, it is the metre."""
    return "metres" if text.strip(" ()[]") == "m" and find_unit("metres", variable.units) else text


def _unit_texts(table: Table, position: int, variable: Variable, suffix: str) -> list[str]:
    """Whatever claims to be the column's unit: in brackets, at the header's end, below it or in its cells."""
    header = table.headers[position][:300]
    texts = [*re.findall(r"[(\[]([^)\]]*)", header), *table.below[position], suffix]
    texts = [_spelt_out(text, variable) for text in texts]
    if found := match(header, variable):
        # Loggers join the unit to the name: AirTC, SlrkW, SlrMJ.
        tail = re.match(r"(?:airt(?=[cf](?![a-z]))|slr)([a-z]+)", header.lower())
        glued = tail[1] + ("m2" if tail[0].startswith("slr") else "") if tail else ""
        texts += [found[1], glued]
    else:
        tokens = words(without_brackets(header)).split()
        endings = (" ".join(tokens[cut:]) for cut in range(1, len(tokens)))
        texts += [ending for ending in endings if find_unit(ending, variable.units)]
    return [
        text
        for text in texts
        if find_unit(text, variable.units) or not all(map(_FILLER.fullmatch, words(text).split()))
    ]


def _unit_from_range(
    numbers: pd.Series, own: pd.Series | float, variable: Variable, interval: pd.Timedelta
) -> Unit | None:
    """`own` is each row's interval over the usual one."""
    known = numbers.mask(numbers.isin((99.9, 999, 999.9))) if numbers.median() < 60 else numbers
    peaks = [
        pd.Series([part.quantile(0.98, interpolation="lower")], dtype=float) for part in (known, known / own)
    ]
    fitting = [
        unit
        for unit in variable.units
        if unit.name in variable.peaks
        and unit.convert(peaks[unit.total], interval).between(*variable.peaks[unit.name])[0]
    ]
    return fitting[0] if len(fitting) == 1 or fitting[:1] == [variable.units[0]] else None
