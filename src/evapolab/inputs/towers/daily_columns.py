"""Which column of a daily table holds the measured ET, in what unit, and whether it is closed."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from evapolab import steps
from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.tables.columns import (
    UnitInDoubtError,
    Variable,
    ask_column,
    ask_unit,
    find_column,
    match,
    read_column,
)
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table, words
from evapolab.inputs.tables.units import A_DAY, DEPTH, Unit
from evapolab.inputs.towers import columns as fluxes
from evapolab.inputs.towers.tower import DAY, USUAL_TEMPERATURE
from evapolab.inputs.weather.variables import AIR_TEMPERATURE

LEAST_GOOD_SHARE = 0.8  # of a FLUXNET day, measured or filled well
_USUAL_HEAT = float(steps.latent_heat(USUAL_TEMPERATURE))
_DEPTHS = [replace(u, spellings=f"({u.spellings}){A_DAY}") for u in DEPTH if u.name in ("mm", "cm", "in")]
_ENERGIES = (
    Unit("W/m²", "w(atts?)?(per)?m2", 86400 / _USUAL_HEAT),
    Unit("MJ/m²/day", f"mj(per)?m2{A_DAY}", 1e6 / _USUAL_HEAT),
)
_LYSIMETER = "l[iy]s[iy]met[a-z]*"
_MEASURED = "actual|real|atual|measured|medid[ao]|observed|observad[ao]|obs"
_REMARK = f"({_MEASURED}|daily|diari[ao]|tower|torre|ec|{_LYSIMETER})*"
_ET = f"{_REMARK}(a?et|eta|et24|evapotranspira(tion|cao|cion)){_REMARK}"
_LE = f"{_REMARK}(le|{fluxes.LE.names[1]}){_REMARK}"
_CORRECTED = "(corr|corrected|closed|corrigid[ao]|corregid[ao])"
# Without a unit, ET is in mm unless it is as small as inches, and LE is in W/m² only if too large for MJ.
ET = Variable("et", (_ET, _LYSIMETER), (*_DEPTHS, *_ENERGIES), (-3, 25), {"mm": (0.5, 25)})
LE = replace(ET, name="le", names=(_LE,), peaks={"W/m²": (45 * _ENERGIES[0].scale, 25)})
_CLOSED = {v.name: replace(v, names=(v.names[0] + _CORRECTED, _CORRECTED + v.names[0])) for v in (ET, LE)}
DAILY_VARIABLES = (ET, LE, *_CLOSED.values())
_NOT_MEASURED = re.compile(
    r"\b(et ?[0or]s?|etp|pet|ref|referenc\w*|pot|poten[ct]ial|fao\w*|asce|pm|penman|model\w*|estima\w*)\b"
)
_ANSWERS = dict.fromkeys(("yes", "true", "sim", "si"), True) | dict.fromkeys(("no", "false", "nao"), False)


class DailyTableError(InputError):
    """The table is surely a tower's, but its daily ET cannot be read."""


@dataclass(frozen=True)
class Source:
    """A column of daily ET or LE. `closed` is what its name says, and `usual` the unit of its format."""

    position: int
    variable: Variable
    closed: bool | None = None
    usual: str | None = None


def respell_fluxnet(table: Table) -> None:
    """Give FLUXNET's columns their own names back, where a program has made them `le_f_mds` or `Le F Mds`."""
    spelt = [words(header).upper().replace(" ", "_") for header in table.headers]
    if "LE_F_MDS" in spelt:
        used = ("TIMESTAMP", "TA_F", "LE_F_MDS", "LE_F_MDS_QC", "LE_CORR")
        table.headers = [new if new in used else old for new, old in zip(spelt, table.headers, strict=True)]


def is_fluxnet(table: Table) -> bool:
    return "LE_F_MDS" in table.headers or ("LE_CORR" in table.headers and "TIMESTAMP" in table.headers)


def find_sources(table: OpenTable) -> list[Source]:
    """The column to use; or a closed one and then the unclosed one, where the table has both."""
    columns, taken = table.asked.columns, table.stamps.positions
    named = {"LE_CORR": True, "LE_F_MDS": False} if is_fluxnet(table) else {}
    for variable in (ET, LE):
        if variable.name in columns:
            header = table.headers[position := table.position(columns[variable.name])]
            if header in named:
                return [Source(position, LE, named[header], "W/m²")]
            if _NOT_MEASURED.search(words(header)):
                table.doubt(
                    "'{header}' was taken as measured ET, but is named like a calculated one.",
                    header=header,
                )
            closed = any(match(header, corrected) for corrected in _CLOSED.values())
            return [Source(position, variable, closed or None)]
    if named:
        return [
            Source(table.position(h), LE, closed, "W/m²") for h, closed in named.items() if h in table.headers
        ]

    calculated = [i for i, header in enumerate(table.headers) if _NOT_MEASURED.search(words(header))]
    for variable in (ET, LE):
        closed_kind = _CLOSED[variable.name]
        corrected, plain = (
            find_column(table, kind, [*taken, *calculated]) for kind in (closed_kind, variable)
        )
        found = [] if corrected is None else [Source(corrected, closed_kind, True)]
        found += [] if plain is None else [Source(plain, variable, False if found else None)]
        if found:
            return found
    fault = Message(
        "{table} has daily rows, but no column recognised as measured ET among {listing}.",
        table=table.name,
        listing=table.listing(),
    )
    remark = Message("Reference and potential ET are calculated, not measured.") if calculated else ""
    cure = Message("If one of them holds it, say which with {columns}.", columns=ask_column("et"))
    raise InputError(joined([fault, remark, cure]))


def stated_closure(table: Table, source: Source) -> bool | None:
    """What the column's name or the lines above the header say about closure."""
    if source.closed is not None:
        return source.closed
    for key, text in table.facts():
        if key in ("closed", "energy balance closed") and words(text) in _ANSWERS:
            return _ANSWERS[words(text)]
    if re.search(_LYSIMETER, words(" ".join([table.headers[source.position], *table.title]))):
        table.note("A lysimeter weighs the water and needs no closure, so its ET counts as closed.")
        return True
    return None


def read_depths(table: OpenTable, source: Source) -> tuple[pd.Series, str, bool]:
    """ET [mm] by line, how it was understood, and whether it came from a flux of energy."""
    header, unit = table.headers[source.position], table.asked.units.get("et") or table.asked.units.get("le")
    numbers, _ = read_numbers(table, source.position)
    if (numbers < 0).sum() > max(2, 2 * (numbers > 0).sum()):
        raise DailyTableError(
            "Most values of '{header}' in {table} are negative, as a lysimeter's change in weight is. ET counts as "
            "positive: multiply that column by −1.",
            header=header,
            table=table.name,
        )
    try:
        reading = read_column(table, source.position, source.variable, DAY, unit, source.usual)
    except UnitInDoubtError:
        if source.variable.name != "le":
            raise
        raise DailyTableError(
            "{table} has daily rows, and '{header}' has no unit: it could be ET in mm, or latent heat in MJ/m²/day or "
            "W/m². Say which, as in {units}.",
            table=table.name,
            header=header,
            units=ask_unit("le", "mm"),
        ) from None
    if not reading.stated and reading.unit.name == "mm":
        table.note("'{header}' has no unit; it was read as mm a day.", header=header)
    depths, is_energy = reading.values, reading.unit in _ENERGIES
    if is_energy and is_fluxnet(table) and "TA_F" in table.headers:
        air = read_column(table, table.position("TA_F"), AIR_TEMPERATURE, DAY, usual="°C").values
        depths = depths * _USUAL_HEAT / steps.latent_heat(air.fillna(USUAL_TEMPERATURE))
    if is_fluxnet(table) and "LE_F_MDS_QC" in table.headers:
        share, _ = read_numbers(table, table.position("LE_F_MDS_QC"))
        if (poor := (share < LEAST_GOOD_SHARE) & depths.notna()).any():
            table.note(
                "{count} day(s) with less than {share:.0%} of LE measured or filled well (LE_F_MDS_QC) were taken "
                "as missing.",
                count=poor.sum(),
                share=LEAST_GOOD_SHARE,
            )
        depths = depths.mask(poor)
    return depths, f"{header} [{reading.unit.name}]", is_energy
