"""The headings of a report's tables, and its sentences as they are printed."""

from typing import NamedTuple

from evapolab._messages import Message, language, translated
from evapolab._style import with_unit
from evapolab.figures import sheet


class Column(NamedTuple):
    """`digits` are the decimals on the page. Text and dates have none."""

    title: str
    unit: str = ""
    digits: int | None = None

    @property
    def heading(self) -> str:
        return with_unit(self.title, self.unit)


COLUMNS = {
    "zone": Column(Message("Field")),
    "month": Column(Message("Month")),
    "date": Column(Message("Date")),
    "days": Column(Message("Days"), "", 0),
    "area_ha": Column(Message("Area"), "ha", 1),
    "known_percent": Column(Message("Area seen"), "%", 0),
    "clear_images": Column(Message("Clear images"), "", 0),
    "et_mm": Column("ET", "mm", 0),
    "et_low_mm": Column(Message("Likely ET, low"), "mm", 0),
    "et_high_mm": Column(Message("Likely ET, high"), "mm", 0),
    "likely": Column(Message("Likely ET"), "mm", 0),
    "eto_mm": Column("ETo", "mm", 0),
    "kc": Column("Kc", "", 2),
    "rain_mm": Column(Message("Rain"), "mm", 0),
    "effective_rain_mm": Column(Message("Effective rain"), "mm", 0),
    "net_irrigation_mm": Column(Message("Net irrigation"), "mm", 0),
    "volume_m3": Column("ET", "m³", 0),
    "net_irrigation_m3": Column(Message("Net irrigation"), "m³", 0),
    "observed": Column(Message("Day of an image")),
    "scene": Column(Message("Scene")),
    "mean_et": Column(Message("Scene's mean ET"), "mm/day", 1),
    "cold_latitude": Column(Message("Cold: latitude"), "°", 4),
    "cold_longitude": Column(Message("Cold: longitude"), "°", 4),
    "cold_ts": Column(Message("Cold: Ts"), "K", 1),
    "cold_ndvi": Column(Message("Cold: NDVI"), "", 2),
    "hot_latitude": Column(Message("Hot: latitude"), "°", 4),
    "hot_longitude": Column(Message("Hot: longitude"), "°", 4),
    "hot_ts": Column(Message("Hot: Ts"), "K", 1),
    "hot_ndvi": Column(Message("Hot: NDVI"), "", 2),
    "remark": Column(Message("Remark")),
    "topic": Column(Message("Topic")),
    "tower": Column(Message("Tower")),
    "modelled": Column(Message("Model"), "mm/day", 1),
    "measured": Column(Message("Tower"), "mm/day", 1),
    "simulated": Column(Message("Simulated data")),
}


def _with_signs(text: str) -> str:
    if not isinstance(text, Message) or not text.values:
        return text
    values = {
        blank: sheet.in_language(language(), value)
        if ":" in blank and blank[-1] in "fg%"
        else _with_signs(value)
        for blank, value in text.values.items()
    }
    return Message.of(text.template, values)


def printed(text: str) -> str:
    """A message in the present language, with its decimal mark. Other text, such as a name, stays as it is."""
    if not isinstance(text, Message):
        return text
    return translated(_with_signs(text))
