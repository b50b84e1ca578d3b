"""Rewrite the tables and plots of docs/validation.md: `python tools/validate.py FOLDER`.

FOLDER holds the four tower files that the page names. Without it, only the tables of Rn and G are made.
"""

import sys
from pathlib import Path

from pages import DOCS, filled
from validation import pixel_tables, plots, radiation
from validation.mead import Mead
from validation.ranges import Ranges
from validation.savanna import Savanna
from validation.tower_pixels import Towers

PAGE = DOCS / "validation.md"


def main(folder: Path | None) -> None:
    tables = radiation.tables()
    if folder:
        towers, savanna, mead = Towers(folder), Savanna(folder), Mead(folder)
        ranges = Ranges(towers, savanna)
        print(ranges.as_python(), end="\n\n")
        tables |= pixel_tables.tables(towers) | savanna.tables() | ranges.tables() | mead.tables()
        plots.one_to_one(towers, DOCS / "images" / "towers.png")
        plots.beside_openet(towers, DOCS / "images" / "openet.png")
        plots.mead_season(mead, DOCS / "images" / "mead.png")
    PAGE.write_bytes(filled(PAGE, tables).encode())
    print(*tables.values(), sep="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
