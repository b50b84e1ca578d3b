"""The samples' own words in the present language. Their files, and the tables made from them, stay English."""

import re
from typing import TypeVar

from evapolab._messages import Message, _

T = TypeVar("T")

_WORDS = {
    *(Message("cane"), Message("woodland"), Message("pivot")),
    *(Message("bare soil"), Message("irrigated grass"), Message("pasture"), Message("sugar cane")),
    *(Message("soybean and fallow"), Message("soybean and maize"), Message("Pivot cluster")),
    *(
        Message("simulated"),
        Message("measured"),
        Message("closed"),
        Message("not closed"),
        Message("not stated"),
    ),
    Message("Cerrado station (simulated)"),
    Message("Simulated weather Cerrado station (simulated)"),  # the title of its card
    Message("Simulated by evapolab; MIT licence. No satellite or tower measured it."),
    Message(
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
