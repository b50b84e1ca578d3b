"""Flux towers: AmeriFlux and FLUXNET, EddyPro, REddyProc and OzFlux."""

import re
from dataclasses import replace

import numpy as np

from evapolab._messages import Message
from evapolab.inputs.layouts.layout import Layout, columns_like, flags_named, key
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table

RADIATION_PARTS = ("sw_in", "sw_out", "lw_in", "lw_out")
_WATTS = dict.fromkeys(("rn", "g", "h", "le", "shortwave", *RADIATION_PARTS), "W/m²")
_MOTION = {"wind_speed": "m/s", "u_star": "m/s", "wind_direction": "°"}
_AIR = {"air_temperature": "°C", "relative_humidity": "%", "rain": "mm", "pressure": "kPa"}

# The readers choose among these networks' sensors, whose names hold their places on the tower.
FLUX_NETWORK = Layout(
    "AmeriFlux and FLUXNET",
    marks=("timestamp_(start|end)",),
    units=_WATTS | _MOTION | _AIR | {"vapour_pressure_deficit": "hPa"},
    ignored=r"sw_in_pot|sw_out.*|[uvw]_(p\d+|sigma|median|skw|kur|unrot)",
    standard_time=True,
)

# By the best grade that is dropped. From 7 on, the second scale holds the same fluxes as grade 2 of the first.
_EDDYPRO_SCALES = {2: (0, 2), 7: (1, 9), 5: (1, 5)}


def _eddypro_flags(table: Table, position: int) -> tuple[np.ndarray, str] | None:
    """EddyPro grades a flux from 0 to 2, or if asked from 1 to 9 or from 1 to 5. The worst grades are dropped."""
    name = key(table.headers[position])
    flags = flags_named(table, f"qc_{name}", f"{name}_ssitc_test") if name in ("h", "le") else None
    if flags is None:
        return None
    # All fluxes share one scale. A lone 9 among grades of 0 to 2 is a code for a fault.
    graded = columns_like(table, r"qc_(h|le|tau|co2_flux)|(h|le|tau|fc)_ssitc_test")
    grades = {grade for i in graded for grade in read_numbers(table, i)[0].unique() if 0 <= grade <= 9}
    worst = 2 if grades <= {0, 1, 2} or {0} <= grades <= {0, 1, 2, 9} else 7 if max(grades) > 5 else 5
    low, high = _EDDYPRO_SCALES[worst]
    grade = Message("{worst} or worse, on the scale of {low} to {high},", worst=worst, low=low, high=high)
    return flags >= worst, grade


EDDYPRO_FLUXNET = replace(
    FLUX_NETWORK,
    name="EddyPro",
    marks=("timestamp_(start|end)", "(ta|rh|pa)_ep|filename_hf"),
    ignored=rf"{FLUX_NETWORK.ignored}|[uvw]|\w+_p[27]5|vapor_.*|specific_humidity|tdew",
    flagged=_eddypro_flags,
)
EDDYPRO = Layout(
    "EddyPro",
    marks=("qc_(h|le)", "h|le"),
    columns={
        "h": "h",
        "le": "le",
        "air_temperature": "air_temperature",
        "relative_humidity": "rh",
        "wind_speed": "wind_speed",
        "rain": r"p_rain(_\d+)*",
        "pressure": "air_pressure",
    },
    units=_WATTS | _MOTION,
    ignored=r"[uvw]_(un)?rot|specific_humidity",
    flagged=_eddypro_flags,
)


def _reddyproc_flags(table: Table, position: int) -> tuple[np.ndarray, str] | None:
    flags = flags_named(table, key(table.headers[position]) + "qc")
    return None if flags is None else (flags > 1, Message("QC 2 or 3 (poorly gap-filled)"))


def _or_filled(name: str) -> str:
    """The input's column, then the gap-filled one, which may bear the name of a u* threshold."""
    return rf"{name} {name}_f {name}_ustar_f {name}_u50_f {name}_orig {name}_ustar_orig {name}_u50_orig"


REDDYPROC = Layout(
    "REddyProc",
    marks=(r"(le|h|nee|tair|rg|vpd)(_ustar|_u\d\d)?_(orig|fqc)|(le|h|rg)_f",),
    columns={
        "rn": _or_filled("(rn|rnet|netrad)"),
        "g": _or_filled("g"),
        "h": _or_filled("h"),
        "le": _or_filled("le"),
        "air_temperature": _or_filled("tair"),
        "relative_humidity": _or_filled("rh"),
        "vapour_pressure_deficit": _or_filled("vpd"),
        "wind_speed": _or_filled("ws"),
        "shortwave": _or_filled("rg"),
    },
    units=_WATTS | {"air_temperature": "°C", "vapour_pressure_deficit": "hPa"},
    ignored=r"potrad.*",
    flagged=_reddyproc_flags,
)


def _ozflux_flags(table: Table, position: int) -> tuple[np.ndarray, str] | None:
    """0 is good, a multiple of 10 names the way in which a gap was filled, and any other code a fault."""
    flags = flags_named(table, key(table.headers[position]) + "_qcflag")
    return None if flags is None else (flags % 10 > 0, Message("faulty"))


OZFLUX = Layout(
    "OzFlux",
    marks=("fe|fsd", "fn|fg|fh|ta"),
    columns={
        "datetime": "datetime xldatetime",
        "rn": "fn",
        "g": "fg",
        "h": "fh",
        "le": "fe",
        "sw_in": "fsd",
        "sw_out": "fsu",
        "lw_in": "fld",
        "lw_out": "flu",
        "shortwave": "fsd",
        "vapour_pressure": "vp e",
        "vapour_pressure_deficit": "vpd",
        "wind_speed": "ws",
        "pressure": "ps",
    },
    units=_WATTS | _MOTION | dict.fromkeys(("vapour_pressure", "vapour_pressure_deficit"), "kPa"),
    ignored=r"\w+_qcflag",
    standard_time=True,
    flagged=_ozflux_flags,
)


def is_flux_network(table: Table) -> bool:
    """Whether the table is in the layout of AmeriFlux and FLUXNET."""
    return bool({"TIMESTAMP_START", "TIMESTAMP_END"} & set(table.headers))


def restore_capitals(table: Table) -> None:
    """Undo a script that put the networks' headers in small letters. Their stamps of 12 digits give them away."""
    if {"timestamp_start", "timestamp_end"} <= set(table.headers):
        stamps = table.cells.head(table.headers.index("timestamp_end"), 3)
        if all(re.fullmatch(r"\d{12}", stamp) for stamp in stamps):
            table.headers = [name.upper() if name.isidentifier() else name for name in table.headers]
