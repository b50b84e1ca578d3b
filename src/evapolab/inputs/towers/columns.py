"""Which columns of a tower's table hold the fluxes, and their values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.layouts.fluxes import RADIATION_PARTS, is_flux_network
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.layouts.values import find_variable, read_variable
from evapolab.inputs.tables import units
from evapolab.inputs.tables.columns import Reading, Variable, has_numbers, match, not_used
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import AND, OR, Table, words
from evapolab.inputs.towers.tower import DAY, FLUXES
from evapolab.inputs.weather.variables import AIR_TEMPERATURE, SHORTWAVE, WIND_SPEED

_FLUX = "(flux|fluxo|flujo)?"
_WIND = "(wind|vento|viento)"
_DIRECTION = "(dir|direction|direcao|direccion)"


def _flux(name: str, pattern: str, valid: tuple[float, float], least_peak: float) -> Variable:
    return Variable(name, (name, pattern), units.IRRADIANCE, valid, {"W/m²": (least_peak, valid[1])})


RN = _flux(
    "rn",
    "netrad(iation)?|rnet|nr|saldo(radiacao|radiacion)?|radiacaoliquida|radiacionneta|balanco?e?radia(cao|cion)",
    (-300, 1300),
    least_peak=10,
)
G = _flux("g", f"(soil|ground)heat{_FLUX}|shf|fg|{_FLUX}calor(no|el)?(solo|suelo)", (-400, 600), -400)
H = _flux("h", f"sensibleheat{_FLUX}|qh|hs|{_FLUX}calorsensi(vel|ble)", (-500, 1200), 2)
LE = _flux("le", f"latentheat{_FLUX}|qe|lambdae|{_FLUX}calorlatente", (-500, 1300), 2)
WIND_DIRECTION = Variable(
    "wind_direction",
    (f"wd|wdir|dv|{_WIND}{_DIRECTION}|{_DIRECTION}{_WIND}",),
    (
        units.Unit("°", "|o|gr|deg|degrees?|graus?|grados?|degfromnorth"),
        units.Unit("rad", "rad|radians?|radianos?", 57.29578),
    ),
    valid=(-180, 360),
    peaks={"°": (7, 360)},
)
U_STAR = Variable(
    "u_star",
    ("ustar|ust|frictionvelocity|velocidade?(friccao|friccion|atrito)",),
    units.SPEED,
    valid=(0, 6),
    peaks={"m/s": (0, 6)},
)
_SHORT, _LONG = "(sw|rs|shortwave|solar)(rad|radiation)?", "(lw|rl|longwave)(rad|radiation)?"
_IN, _OUT = "(in|incoming|down|downwelling|dn)", "(out|outgoing|up|upwelling|reflected)"
PARTS = {
    part.name: part
    for part in (
        _flux("sw_in", f"{_SHORT}{_IN}|{_IN}{_SHORT}|{SHORTWAVE.names[1]}", (-60, 1800), 30),
        _flux("sw_out", f"{_SHORT}{_OUT}|{_OUT}{_SHORT}", (-60, 1400), 2),
        _flux("lw_in", f"{_LONG}{_IN}|{_IN}{_LONG}", (50, 700), 100),
        _flux("lw_out", f"{_LONG}{_OUT}|{_OUT}{_LONG}", (100, 900), 100),
    )
}
VARIABLES = {v.name: v for v in (RN, G, H, LE, U_STAR, WIND_SPEED, WIND_DIRECTION, AIR_TEMPERATURE)}
_NETWORK_NAMES = dict(zip(VARIABLES, ("NETRAD", "G", "H", "LE", "USTAR", "WS", "WD", "TA"), strict=True))
_NETWORK_NAMES |= {name: name.upper() for name in PARTS}
WORST_FLAG = 1  # FLUXNET: 0 is measured, 1 is filled well, 2 and 3 are filled poorly


class FluxError(InputError):
    """The table has a tower's fluxes, but they cannot be used as they are."""


def read_columns(
    table: OpenTable, variables: Mapping[str, Variable], interval: pd.Timedelta, flip: Collection[str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The variables that the table has, by line, and how each was understood."""
    network, columns = is_flux_network(table), table.asked.columns
    chosen = columns.keys() | table.asked.units
    taken = {*table.stamps.positions, *map(table.position, columns.values())}
    # u* is not the wind speed u, although only a sign tells them apart.
    named = replace(table, headers=[re.sub(r"(?i)^u_?\s?[*∗]", "ustar", header) for header in table.headers])
    values: dict[str, pd.Series] = {}
    understood: dict[str, str] = {}
    mirrored: list[str] = []
    faults: dict[str, InputError] = {}

    def locate(name: str, variable: Variable) -> list[int]:
        if name in columns:
            return [table.position(columns[name])]
        positions = _network_columns(table, name) if name in (_NETWORK_NAMES if network else PARTS) else []
        return positions or _plain_columns(named, variable, taken)

    def read(name: str, variable: Variable) -> None:
        positions = locate(name, variable)
        for position in positions if name in flip else ():
            table.numbers[position] = -read_numbers(table, position)[0]
            table.note("The sign of '{header}' was flipped.", header=table.headers[position])
        if name in ("h", "le") and positions and _is_mirrored(read_numbers(table, positions[0])[0]):
            mirrored.append(name)
        readings = [read_variable(named, position, variable, interval) for position in positions]
        if not readings:
            return
        screened = [_screened(table, name, reading, interval) for reading in readings]
        headers = ", ".join(table.headers[i] for i in positions)
        values[name], understood[name] = screened[0], f"{headers} [{readings[0].unit.name}]"
        if len(readings) > 1:
            values[name] = pd.concat(screened, axis="columns").mean(axis="columns")
            table.note("G is the mean of {count} plates: {headers}.", count=len(readings), headers=headers)
        elif network and name in FLUXES and headers != _NETWORK_NAMES[name]:
            table.note("{flux} was taken from {headers}.", flux=_NETWORK_NAMES[name], headers=headers)

    for name, variable in variables.items():
        try:
            read(name, variable)
        except InputError as error:
            if name in FLUXES or name not in VARIABLES or name in chosen:
                faults[name] = error
            else:
                table.notes.append(not_used(error))
    if mirrored and faults.keys() & mirrored:
        raise FluxError("{table}: {fault}", table=table.name, fault=_other_sign(mirrored, flip))
    if faults:
        raise FluxError(str(next(iter(faults.values()))))
    if "le" in mirrored:
        table.notes.append(_other_sign(mirrored, flip))

    if "rn" not in values or values["rn"].isna().all():
        try:
            if all(locate(name, part) for name, part in PARTS.items()):
                for name, part in PARTS.items():
                    read(name, part)
                sw_in, sw_out, lw_in, lw_out = (values[name] for name in RADIATION_PARTS)
                values["rn"] = sw_in - sw_out + lw_in - lw_out
                understood["rn"] = "{} − {} + {} − {} [W/m²]".format(
                    *(understood[name].rpartition(" [")[0] for name in RADIATION_PARTS)
                )
                table.note("Rn is the sum of its four parts: {rn}.", rn=understood["rn"])
        except InputError as error:
            if PARTS.keys() & chosen:
                raise
            table.note("Rn was not made from its four parts: {error}", error=error)
    sunlight = ("sw_in", "sw_out")  # for albedo, which needs both
    try:
        if all(locate(name, PARTS[name]) for name in reversed(sunlight)):
            for name in (name for name in sunlight if name not in values):
                read(name, PARTS[name])
    except InputError as error:  # a fault in them must not cost the fluxes
        table.notes.append(not_used(error))
    wanted = [*variables, *(sunlight if values.keys() >= {*sunlight} else ())]
    kept = {name: values[name] for name in wanted if name in values}
    return pd.DataFrame(kept, index=table.cells.index), {name: understood[name] for name in kept}


def unstuck(values: pd.Series, times: pd.Series, limit: pd.Timedelta, name: str, table: Table) -> pd.Series:
    """Without the stretches of one value in which the rows' `times` add up to `limit`.

    A column of one number other than 0 may have been typed for an exercise, so it is given a week.
    """
    known = values.dropna()
    if known.min() == known.max() != 0:
        limit = 7 * DAY
    stuck = times[values.notna()].groupby(known.ne(known.shift()).cumsum()).transform("sum") >= limit
    if not stuck.any():
        return values
    note = Message(
        "'{name}' stays at one value for hours on end, as a failed sensor does. {count} value(s) were taken as "
        "missing.",
        name=name,
        count=stuck.sum(),
    )
    table.notes.append(note)
    table.struck.append(note)
    return values.mask(stuck.reindex(values.index, fill_value=False))


def _is_mirrored(numbers: pd.Series) -> bool:
    """Whether a flux goes much further below zero than above it."""
    some = numbers.iloc[:: len(numbers) // 20_000 * 2 + 1].dropna()
    return bool(len(some) and -some.quantile(0.05) > max(50, 2 * some.quantile(0.95)))


def _other_sign(mirrored: list[str], flip: Collection[str]) -> Message:
    names = joined([name.upper() for name in mirrored], AND)
    if len(mirrored) == 1:
        fault = Doubt("{name} seems to have the other sign, being far below zero.", name=names)
    else:
        fault = Doubt("{names} seem to have the other sign, being far below zero.", names=names)
    wanted = [name for name in FLUXES if (name in mirrored) != (name in flip)]
    if wanted:
        cure = Message("Read the table with {flip}.", flip=Arg("flip", wanted))
    else:
        cure = Message("Leave out {names}.", names=Arg("flip"))
    return joined([fault, Message("H and LE count from the surface into the air."), cure])


def _plain_columns(table: OpenTable, variable: Variable, taken: Collection[int]) -> list[int]:
    if variable is G and not table.layout.candidates(table, G.name, taken):
        plates = [
            i
            for i, header in enumerate(table.headers)
            if i not in taken and match(header, G) and re.match(r"\D+ ?\d( |$)", words(header.split("(")[0]))
            if not {"min", "max", "std"} & set(map(words, table.below[i]))
        ]
        if len(plates) > 1 and len(plates) == sum(bool(match(header, G)) for header in table.headers):
            return plates
    position = find_variable(table, variable, taken)
    return [] if position is None else [position]


def _network_columns(table: Table, name: str) -> list[int]:
    """Measured before gap-filled, the site's own figure before one sensor's, then the highest sensor."""
    found = []
    pattern = rf"{_NETWORK_NAMES[name]}(?:_PI)?(_F(?:_MDS)?)?((?:_\d+)*)(?:_A|_EP)?"
    for position, header in enumerate(table.headers):
        if parts := re.fullmatch(pattern, header):
            place = [int(number) for number in parts[2].split("_")[1:]]
            level = place[1] if len(place) == 3 else sum(place)
            rank = not has_numbers(table, position), header.endswith("_EP"), bool(parts[1]), len(place), level
            found.append((rank, place, position))
    found.sort()
    best = [position for rank, _, position in found if rank == found[0][0]]
    if name == "g":
        return best
    if name in FLUXES and len(found) > 1 and table.headers[best[0]] == _NETWORK_NAMES[name]:
        others = ", ".join(table.headers[position] for *_, position in found[1:])
        table.note(
            "{flux} was taken from the column of that name, not {others}.",
            flux=_NETWORK_NAMES[name],
            others=others,
        )
    return best[:1]


def _screened(table: Table, name: str, reading: Reading, interval: pd.Timedelta) -> pd.Series:
    """Without what a stuck sensor logged, and without the values that FLUXNET flags as poorly filled."""
    header, values = reading.header, reading.values
    if name in FLUXES or name in PARTS or name.startswith(("air_temperature", "vapour")):
        own = pd.Series(1.0 if table.intervals is None else table.intervals, values.index)
        values = unstuck(values, own * interval, DAY, header, table)
    if f"{header}_QC" not in table.headers or not is_flux_network(table):
        return values
    flags, _ = read_numbers(table, table.headers.index(f"{header}_QC"))
    poor, filled = (flags > WORST_FLAG) & values.notna(), flags == WORST_FLAG
    if poor.any() or filled.any():
        grades = [f"{grade:g}" for grade in sorted(flags[poor].unique())[:5]] or ["2", "3"]
        note = Message(
            "{header}: {poor} poorly gap-filled value(s) (QC {grades}) were taken as missing, and {filled} well "
            "filled (QC 1) were kept.",
            header=header,
            poor=poor.sum(),
            grades=joined(grades, OR),
            filled=filled.sum(),
        )
        table.notes.append(note)
        table.struck.append(note)
    return values.mask(poor)
