"""Rewrite the tables and plots of docs/validation.md: `python tools/validate.py FOLDER`.

It also prints the lines of tower_errors.py, and the scores of `blend` with groups left out. Without FOLDER, only
the tables of Rn and G are made. It holds four files that are not shipped, from these repositories on GitHub:

landsat_pixels.csv
    Rearranged from `Input_data/` of rouhinmitra/GEESEBAL_mod (commit b72ba80): the columns of `model_pixels`,
    with `site`, `cover`, `et_daily_tower` and `et_daily_geesebal`.
savanna_pixels.csv
    Pixels from geco-bern/index_based_drought_monitoring (commit c184772) and FLUXNET2015 records from
    geco-bern/fET (commit 8829932): the same columns with no anchors, and `sensor` and `rain_30_days`.
openet_mae.csv
    Each model's daily MAE by site, from Open-ET/gridMET-bias-correction.
FLX_US-Ne1_*_DD_*.csv
    FLUXNET2015.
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
        print(ranges.as_python(), pixel_tables.left_out(towers), sep="\n\n", end="\n\n")
        tables |= pixel_tables.tables(towers) | savanna.tables() | ranges.tables() | mead.tables()
        plots.one_to_one(towers, DOCS / "images" / "towers.png")
        plots.beside_openet(towers, DOCS / "images" / "openet.png")
        plots.mead_season(mead, DOCS / "images" / "mead.png")
    PAGE.write_bytes(filled(PAGE, tables).encode())
    print(*tables.values(), sep="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
