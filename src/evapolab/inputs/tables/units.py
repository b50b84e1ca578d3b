"""Units, their spellings, and how each becomes the unit that evapolab works in."""

import re
from dataclasses import dataclass

import pandas as pd

from evapolab.inputs.tables.table import words


@dataclass(frozen=True)
class Unit:
    """Our value = value × scale + offset. A `total` over the interval is also divided by its seconds."""

    name: str
    spellings: str  # a pattern for the unit's letters and digits, without spaces or signs
    scale: float = 1.0
    offset: float = 0.0
    total: bool = False
    rate: bool = False  # per second, where we want the interval's total

    def convert(self, values: pd.Series, interval: pd.Timedelta) -> pd.Series:
        return values * self.scale * interval.total_seconds() ** (self.rate - self.total) + self.offset


def find_unit(text: str, units: tuple[Unit, ...]) -> Unit | None:
    """The unit that `text` spells, if any.

    >>> find_unit("W m-2", IRRADIANCE).name
    'W/m²'
    """
    letters = words(text.replace("+1", " ")).replace(" ", "")  # EddyPro writes W+1m-2
    return next((unit for unit in units if re.fullmatch(unit.spellings, letters)), None)


_DEGREES = "(o|deg|degrees?|graus?|grados?)?"
_AREA = "(per)?(m2?|sqm|meter2)"
_HOUR = "(h|hr|hour|hora)1?"
_DAY = "(per)?(d|day|dia)1?"
A_DAY = "((per|por)?(d|day|dia)1?)?"  # which daily tables may add to any unit

TEMPERATURE = (
    Unit("°C", _DEGREES + "(c|celsius|centigrados?)", offset=273.15),
    Unit("K", _DEGREES + "(k|kelvin)"),
    Unit("°F", _DEGREES + "(f|fahrenheit)", 5 / 9, 273.15 - 32 * 5 / 9),
)
SHARE = (
    Unit("%", "%|%rh|pct|perc|percent|porcento"),
    Unit("fraction", "fraction|frac|fracao|fraccion|01", 100),
)
PRESSURE = (
    Unit("kPa", "kpa"),
    Unit("hPa", "hpa|mb|mbars?|millibars?", 0.1),
    Unit("Pa", "pa", 0.001),
    Unit("mmHg", "mmhg", 0.1333224),
    Unit("inHg", "inhg", 3.386389),
)
SPEED = (
    Unit("m/s", "ms1?|mps|mseg|msec|met(er|re)s?(per)?second"),
    Unit("km/h", f"km{_HOUR}|kph|kmph", 1 / 3.6),
    Unit("mph", "mph|mih", 0.44704),
    Unit("knots", "kn|kts?|knots?|nos|nudos", 1852 / 3600),
    Unit("km/day", "km(d|day|dia)1?", 1 / 86.4),
)
IRRADIANCE = (
    Unit("W/m²", f"w(atts?)?{_AREA}"),
    Unit("kW/m²", f"kw{_AREA}", 1e3),
    Unit("J/m²", f"j{_AREA}", total=True),
    Unit("kJ/m²", f"kj{_AREA}", 1e3, total=True),
    Unit("MJ/m²", f"mj{_AREA}", 1e6, total=True),
    Unit("kJ/m²/h", f"kj{_AREA}{_HOUR}", 1e3 / 3600),
    Unit("MJ/m²/h", f"mj({_AREA})?{_HOUR}", 1e6 / 3600),
    Unit("MJ/m²/day", f"mj{_AREA}{_DAY}", 1e6 / 86400),
    Unit("kWh/m²/day", f"kw(h|hr){_AREA}{_DAY}", 3.6e6 / 86400),
    Unit("Wh/m²", f"w(h|hr){_AREA}", 3600, total=True),
    Unit("kWh/m²", f"kw(h|hr){_AREA}", 3.6e6, total=True),
    Unit("J/cm²", "jcm2", 1e4, total=True),
    Unit("cal/cm²", "calcm2|ly|langleys?", 41840, total=True),
    Unit("Ly/min", "(calcm2|ly|langleys?)min1?", 41840 / 60),
    Unit("Ly/h", f"(calcm2|ly|langleys?){_HOUR}", 41840 / 3600),
    Unit("Ly/day", f"(calcm2|ly|langleys?){_DAY}", 41840 / 86400),
)
DEPTH = (
    Unit("mm", "mm|millimet(er|re)s?|kgm2|lm2"),
    Unit("cm", "cm", 10),
    Unit("in", "in|inch|inches", 25.4),
    Unit("mm/h", f"mm{_HOUR}", 1 / 3600, rate=True),
    Unit("mm/day", f"mm{_DAY}", 1 / 86400, rate=True),
    Unit("metres", "met(er|re)s", 1000),
    Unit("cumulative mm", "cumulative(mm)?|mmcumulative|runningtotal"),
)
