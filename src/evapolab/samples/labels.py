"""The samples' own words in the present language. Their files, and the tables made from them, stay English."""

import re
from typing import TypeVar

from evapolab._messages import Message, _

T = TypeVar("T")

WORDS = {
    *(Message("cane"), Message("woodland"), Message("pivot")),
    *(Message("bare soil"), Message("irrigated grass"), Message("pasture"), Message("sugar cane")),
    *(Message("soybean and fallow"), Message("soybean and maize"), Message("Pivot cluster")),
    *(Message("simulated"), Message("measured"), Message("closed"), Message("not closed")),
    *(Message("not stated"), Message("Cerrado station (simulated)")),
    # The notes in their tables, and the titles and credits in their manifests.
    Message("The canopy height of 0.5 m is assumed; the alfalfa is cut several times a season."),
    Message("The weather is assumed and not measured: a plausible clear July day. The image is real."),
    *(Message("Cerrado farm district (simulated)"), Message("Cerrado region seen by MODIS (simulated)")),
    Message("Marburg, Germany (real image, assumed weather)"),
    Message("ECOSTRESS overpasses of 63 flux towers (real)"),
    Message("Twitchell Island, California (real flux tower over alfalfa, summer 2017)"),
    Message("Farmland at Mead, Nebraska, 2001: three Landsat 7 scenes and three towers"),
    Message("Simulated by evapolab; MIT licence. No satellite or tower measured it."),
    Message("Simulated by evapolab; MIT licence. No satellite, tower or gauge measured it."),
    Message("Landsat 8 image courtesy of the U.S. Geological Survey; public domain."),
    Message("Pierrat et al., doi:10.1029/2024WR039404, NASA JPL, and the AmeriFlux site teams."),
    Message(
        "Landsat 7: U.S. Geological Survey, public domain. Towers and weather: A. Suyker and the University of "
        "Nebraska, AmeriFlux US-Ne1, US-Ne2 and US-Ne3. Copies from the R package sebkc (GPL-2) and from ECOSYS "
        "(BSD-style licence)."
    ),
}


def label(name: T) -> T | str:
    """A name that the lessons show from a sample, in the notebook's language: `table.rename(index=label)`.

    Parameters
    ----------
    name
        A simulated tower or crop, a sample's title or credit, or a word in the `data` and `closure` columns of
        scores. Anything else, and everything in English, comes back as it is.

    Examples
    --------
    >>> label("woodland"), label(2.5)
    ('woodland', 2.5)
    """
    if not isinstance(name, str):
        return name
    words = re.sub(r" \d+$", "", name)
    return _(words) + name[len(words) :] if words in WORDS else name
