"""The library's names in words, for tables and plots. Downloaded tables keep the names."""

from collections import Counter
from collections.abc import Callable

import pandas as pd

from evapolab._messages import Message, _, translated
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views.style import class_label, with_unit

_USES = Counter(declared.label for declared in DECLARATIONS.values())
_COLUMNS = {
    **{"mae": "MAE", "rmse": "RMSE", "r2": "R²", "r": "r", "n": "n", "x": "x", "y": "y", "dT [K]": "dT [K]"},
    **{"relative_deviation": Message("Mean deviation [%]"), "p_value": Message("p of slope = 1")},
    **{
        "std": Message("Standard deviation"),
        "min": Message("Lowest"),
        "max": Message("Highest"),
        "zone": Message("Class"),
    },
    "mean change": Message("Mean change [mm/day]"),
    "mean absolute change": Message("Mean absolute change [mm/day]"),
}
_PLAIN_COLUMNS = {
    *(
        Message("run"),
        Message("date"),
        Message("class"),
        Message("data"),
        Message("variable"),
        Message("unit"),
        Message("closure"),
        Message("bias"),
    ),
    *(
        Message("slope"),
        Message("mean"),
        Message("median"),
        Message("mode"),
        Message("method"),
        Message("anchor"),
        Message("remark"),
    ),
    *(Message("setting"), Message("in A"), Message("in B")),
}
# The columns that hold our words, and not numbers or users' names.
_WORDED: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("class", "zone"), class_label),
    **dict.fromkeys(("data", "variable", "unit", "closure", "method", "anchor", "remark"), translated),
}
# Choices that are abbreviations or proper names.
_CHOICES = {"lai": "LAI", "savi": "SAVI", "de_bruin": "de Bruin", "goias": "Goiás"} | {
    name: name.title()
    for name in ("allen", "bastiaanssen", "brutsaert", "cerrado", "liang", "planck", "tasumi", "teixeira")
}


def setting_label(name: str) -> str:
    """A setting's label and unit; with its name too, where two share a label."""
    if (declared := DECLARATIONS.get(name)) is None:
        return _(name)
    return with_unit(declared.label, declared.unit) + f" ({name})" * (_USES[declared.label] > 1)


def choice_label(value: str) -> str:
    return _(_CHOICES.get(value) or value.replace("_", " "))


def _value_label(name: str, value: str) -> str:
    none = DECLARATIONS[name].none if name in DECLARATIONS else ""
    return {"true": _("yes"), "false": _("no"), "none": _(none or "none")}.get(value, choice_label(value))


def _heading(name: str) -> str:
    if name in _COLUMNS:
        return _(_COLUMNS[name])
    word = _(name) if name in _PLAIN_COLUMNS else name
    return word[:1].upper() + word[1:]


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table as it is shown. One that says by a flag that it is simulated says so in a word."""
    if "setting" in table:
        values = {side: list(map(_value_label, table["setting"], table[side])) for side in ("in A", "in B")}
        table = table.assign(**values, setting=table["setting"].map(setting_label))
    if "layer" in table:  # the heading above the table names it
        table = table.drop(columns=["layer", "unit"])
    if "simulated" in table:
        flags, table = table["simulated"], table.drop(columns="simulated")
        if flags.any():
            table = table.assign(data=flags.map({True: Message("simulated"), False: Message("real")}))
    table = table.assign(**{name: table[name].map(word) for name, word in _WORDED.items() if name in table})
    return table.rename(columns=_heading)
