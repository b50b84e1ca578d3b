"""The library's names in words, for tables, plots and cures. Downloaded tables keep the names."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from evapolab._messages import Arg, Message, _, translated
from evapolab.analysis.common.scoring import FURTHER_SCORES
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views.style import class_label, with_unit

_FOLDERS = re.compile(r"""(?<![^\s'"(\[])(?:[A-Za-z]:)?[\\/]+(?!\s)(?:(?:(?!, )[^\\/\n])+[\\/]+)+""")
_USES = Counter(declared.label for declared in DECLARATIONS.values())
_COLUMNS = {
    **{"mae": "MAE", "rmse": "RMSE", "r2": "R²", "r": "r", "n": "n", "x": "x", "y": "y", "dT [K]": "dT [K]"},
    **{"relative_deviation": Message("Mean deviation [%]"), "p_value": Message("p of slope = 1")},
    **{"std": Message("Standard deviation"), "min": Message("Lowest"), "max": Message("Highest")},
    "zone": Message("Class"),
    "mean change": Message("Mean change [mm/day]"),
    "mean absolute change": Message("Mean absolute change [mm/day]"),
}
_PLAIN_COLUMNS = {
    *(Message("run"), Message("date"), Message("class"), Message("data"), Message("variable")),
    *(Message("unit"), Message("closure"), Message("bias"), Message("slope"), Message("mean")),
    *(Message("median"), Message("mode"), Message("method"), Message("anchor"), Message("remark")),
    *(Message("setting"), Message("in A"), Message("in B")),
}
# Choices that are abbreviations or proper names.
_CHOICES = {"lai": "LAI", "savi": "SAVI", "de_bruin": "de Bruin", "goias": "Goiás", "pt_jpl": "PT-JPL"} | {
    name: name.title()
    for name in ("allen", "bastiaanssen", "brutsaert", "cerrado", "liang", "planck", "tasumi", "teixeira")
}
# The label of each box under Your data, by the reader's argument that it gives.
FILES = {
    **{"aoi": Message("Area"), "dem": Message("DEM"), "land_cover": Message("Land cover")},
    **{"rain": Message("Rain grid"), "soil": Message("Soil map")},
}
STATION = {
    **{"latitude": Message("Latitude"), "longitude": Message("Longitude"), "timezone": Message("Time zone")},
    **{"elevation": Message("Elevation [m]"), "wind_height": Message("Wind height [m]")},
    **{"columns": Message("Columns"), "units": Message("Units"), "day_first": Message("Order of dates")},
}
TOWER = {
    **{"latitude": Message("Tower latitude"), "longitude": Message("Tower longitude")},
    **{"timezone": Message("Tower time zone"), "flip": Message("Flip the sign of")},
    **{"columns": Message("Tower columns"), "units": Message("Tower units")},
    "closed": Message("Already closed"),
}
MENUS: dict[str, dict[object, str]] = {
    "day_first": {None: Message("from the data"), True: Message("day first"), False: Message("month first")},
    "closed": {None: Message("not known"), True: Message("yes"), False: Message("no")},
}


def setting_label(name: str) -> str:
    """A setting's label and unit; with its name too, where two share a label."""
    if (declared := DECLARATIONS.get(name)) is None:
        return _(name)
    label = with_unit(declared.label, declared.unit)
    return f"{label} ({name})" if _USES[declared.label] > 1 else label


def choice_label(value: str) -> str:
    return _(_CHOICES.get(value) or value.replace("_", " "))


def _value_label(name: str, value: str) -> str:
    none = DECLARATIONS[name].none if name in DECLARATIONS else ""
    return {"true": _("yes"), "false": _("no"), "none": _(none or "none")}.get(value, choice_label(value))


def _as_entered(name: str, value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if isinstance(value, bool | None):
        return _(MENUS[name][value]) if name in MENUS else _value_label(name, str(value).lower())
    return _value_label(name, str(value)) if name in DECLARATIONS else str(value)


def in_box(label: str, argument: Arg) -> str:
    """The box that takes an argument, and what to enter there."""
    return f"“{': '.join([label, *(_as_entered(argument.name, value) for value in argument.given)])}”"


def _box(boxes: Mapping[str, str], argument: Arg) -> str:
    """`soil` is both a map and a setting: only the setting is given one of its choices."""
    name = argument.name
    setting = DECLARATIONS.get(name) if name != "survey_pixels" else None
    if setting and (name not in boxes or any(value in setting.choices for value in argument.given)):
        return in_box(setting_label(name), argument)
    return in_box(_(boxes[name]), argument) if name in boxes else argument


def with_values(text: str, change: Callable[[str], str]) -> str:
    """A message with `change` made to each of its arguments and plain values, however deep."""
    if isinstance(text, Arg) or not isinstance(text, Message):
        return change(text)
    return text.of(text.template, {blank: with_values(value, change) for blank, value in text.values.items()})


def _without_folders(value: str) -> str:
    return value if isinstance(value, Arg) else _FOLDERS.sub("", value)


def worded(text: str, tower: bool = False) -> str:
    """A note or an error with no path on the server. Its cures name the station's boxes, or else a `tower`'s."""
    boxes = TOWER if tower else TOWER | STATION | FILES | {"preset": Message("Preset")}
    return translated(with_values(text, _without_folders), partial(_box, boxes))


# The columns that hold our words, and not numbers or users' names.
_WORDED: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("class", "zone"), class_label),
    **dict.fromkeys(("data", "variable", "unit", "closure", "method", "anchor", "remark"), worded),
}


def _heading(name: str) -> str:
    if name in _COLUMNS:
        return _(_COLUMNS[name])
    word = _(name) if name in _PLAIN_COLUMNS else name
    return word[:1].upper() + word[1:]


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table as it is shown. One that says by a flag that it is simulated says so in a word."""
    table = table.drop(columns="doubts", errors="ignore")  # they stand beside it, as sentences
    if "setting" in table:
        values = {side: list(map(_value_label, table["setting"], table[side])) for side in ("in A", "in B")}
        table = table.assign(**values, setting=table["setting"].map(setting_label))
    if "layer" in table:  # the heading above the table names it
        unknown = [name for name in ("n", "min", "max") if table[name].isna().all()]  # of large scenes
        table = table.drop(columns=["layer", "unit", *unknown])
    if "rmse" in table:  # the download has them all
        table = table.drop(columns=list(FURTHER_SCORES), errors="ignore")
    if "simulated" in table:
        flags, table = table["simulated"], table.drop(columns="simulated")
        if flags.any():
            table = table.assign(data=flags.map({True: Message("simulated"), False: Message("real")}))
    table = table.assign(**{name: table[name].map(word) for name, word in _WORDED.items() if name in table})
    return table.rename(columns=_heading)
