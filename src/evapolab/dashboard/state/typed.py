"""Settings as people type them, and long names as menus can show them."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from os.path import commonprefix

from evapolab.errors import InputError
from evapolab.model.settings.fields import DECLARATIONS

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SEEN, _ROUND = 12, 4  # letters that the narrowest menu shows, and that are kept on each side of a difference


def with_points(name: str, text: str) -> str:
    """A setting's text, with decimal commas as points and the numbers of a list parted by commas."""
    setting, text = DECLARATIONS[name], text.strip().replace("−", "-")
    if setting.kind is tuple:
        parts = re.split(r"\s*;\s*|,?\s+", text.strip("()[] "))
        decimal = len(parts) > 1 and name != "anchor_classes"
        return ",".join(p.replace(",", ".") if decimal and "." not in p else p for p in parts)
    decimal_text, whole = text.replace(",", "."), text.replace(",", "")
    if setting.limits and _THOUSANDS.fullmatch(text) and setting.limits[0] <= int(whole) <= setting.limits[1]:
        raise InputError(
            "{text} could be {whole} or {decimal:g}. Type one of those.",
            text=text,
            whole=whole,
            decimal=float(decimal_text),
        )
    return decimal_text


def told_apart(names: Iterable[str]) -> dict[str, str]:
    """Each name by its label, which leaves out what it shares with the names most like it.

    >>> list(told_apart(["SEBAL", "LE72330852013046EDC00", "LE72330852013046EDC00 2"]))
    ['SEBAL', 'LE72…DC00', 'LE72…DC00 2']
    """
    labels = {name: name for name in names}
    ordered = sorted(labels)
    for place, name in enumerate(ordered):
        beside = (other for other in ordered[max(place - 1, 0) : place + 2] if other != name)
        for first, last in _shared([len(commonprefix([name, other])) for other in beside]):  # noqa: RUF071
            labels[name] = f"{labels[name][:first]}…{labels[name][last:]}"
    uses = Counter(labels.values())
    return {label if uses[label] == 1 else name: name for name, label in labels.items()}


def _shared(forks: list[int]) -> list[tuple[int, int]]:
    """The stretches to leave out before the places where a name parts from others, the last first."""
    if max(forks, default=0) <= _SEEN:
        return []
    edges = sorted({0, *forks}, reverse=True)
    stretches = ((start + _ROUND, end - _ROUND) for end, start in pairwise(edges))
    return [(first, last) for first, last in stretches if last - first > 1]
