"""The samples' own words in the present language. Their files, and the tables made from them, stay English."""

import re
from typing import TypeVar

from evapolab._language import N_, _

T = TypeVar("T")

_WORDS = {
    *(N_("cane"), N_("woodland"), N_("pivot")),
    *(N_("bare soil"), N_("irrigated grass"), N_("pasture"), N_("sugar cane")),
    *(N_("soybean and fallow"), N_("soybean and maize"), N_("Pivot cluster")),
    *(N_("simulated"), N_("measured"), N_("closed"), N_("not closed"), N_("not stated")),
    N_("Cerrado station (simulated)"),
    N_("Simulated weather Cerrado station (simulated)"),  # the title of its card
    N_("Simulated by evapolab; MIT licence. No satellite or tower measured it."),
    N_(
        "Landsat 7: U.S. Geological Survey, public domain. Towers and weather: A. Suyker and the University of "
        "Nebraska, AmeriFlux US-Ne1, US-Ne2 and US-Ne3. Copies from the R package sebkc (GPL-2) and from ECOSYS "
        "(BSD-style licence)."
    ),
}


def label(name: T) -> T | str:
    """A name that the lessons show from a sample, in the notebook's language: `table.rename(index=label)`.

    It knows the simulated towers and crops, the credits of `cerrado` and `mead`, and the words in the `data`
    and `closure` columns of scores. Anything else, and everything in English, comes back as it is.

    >>> label("woodland"), label(2.5)
    ('woodland', 2.5)
    """
    if not isinstance(name, str):
        return name
    words = re.sub(r" \d+$", "", name)
    return _(words) + name[len(words) :] if words in _WORDS else name
