"""What grows where: the traits of each cover, and its calendar."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Cover(NamedTuple):
    code: int  # MapBiomas class
    height: float  # m, full grown
    resistance: float  # s/m, of a sunlit, well-watered leaf
    closing: float  # 1/kPa, how stomata answer dry air
    store: float  # mm of water within reach of the roots
    tone: float  # brightness of a deep canopy; tall ones shade themselves
    patchiness: float  # relative spread of leaf area
    perennial: bool = False


COVERS = {
    "pivot": Cover(41, 1.1, 52, 0.03, 100, 1.0, 0.09),
    "soybean and maize": Cover(39, 1.6, 70, 0.10, 210, 0.92, 0.14),
    "soybean and fallow": Cover(39, 0.8, 62, 0.08, 140, 1.0, 0.15),
    "bare soil": Cover(41, 0.3, 100, 0.10, 60, 0.85, 0.3),
    "sugar cane": Cover(20, 3.2, 100, 0.2, 480, 0.82, 0.12),
    "pasture": Cover(15, 0.4, 115, 0.18, 330, 0.76, 0.22, True),
    "irrigated grass": Cover(15, 0.12, 95, 0.05, 80, 0.88, 0.04, True),
    "woodland": Cover(4, 8.0, 135, 0.30, 800, 0.58, 0.14, True),
    "open savanna": Cover(4, 3.0, 145, 0.30, 520, 0.56, 0.26, True),
    "gallery forest": Cover(3, 16.0, 130, 0.25, 2500, 0.60, 0.13, True),
    "village": Cover(24, 4.0, 130, 0.20, 400, 0.65, 0.5, True),
    "water": Cover(33, 0.0, 100, 0.0, 1e6, 1.0, 0.0, True),
}


@dataclass(frozen=True)
class Calendar:
    """Green leaf area, and the share of ground under straw, linear between days of the year."""

    days: tuple[float, ...]
    lai: tuple[float, ...]
    straw: tuple[float, ...]
    irrigated: tuple[float, float] = (0, 0)


def _calendar(*knots: tuple[float, float, float], irrigated: tuple[float, float] = (0, 0)) -> Calendar:
    days, lai, straw = zip(*knots, strict=True)
    return Calendar(days, lai, straw, irrigated)


def _crop(sown: float, length: float, peak: float, straw: float) -> list[tuple[float, float, float]]:
    stages = ((0, 0, straw), (0.1, 0.02, straw), (0.22, 0.2, straw), (0.42, 0.9, straw), (0.55, 1, straw))
    ripening = ((0.75, 0.85, 0.5), (0.9, 0.25, 0.85), (1, 0.01, 0.85))
    return [(sown + at * length, share * peak, dead) for at, share, dead in (*stages, *ripening)]


def calendar(cover: str, rng: np.random.Generator, day: float | None = None) -> Calendar:
    """One field's year. `day` fixes the sowing of a pivot's winter crop, or the harvest of cane."""
    draw = rng.uniform
    match cover:
        case "pivot":
            sown = day or draw(105, 225)
            summer = _crop(min(sown - 140, draw(-50, -5)), 120, draw(4.5, 5.5), 0.2)
            winter = _crop(sown, 120, draw(4.3, 5.6), draw(0, 0.3))
            return _calendar(*summer, *winter, irrigated=(sown, sown + 105))
        case "soybean and maize":
            harvest = draw(30, 62)
            maize = _crop(harvest + 3, 135, draw(2.8, 4.2), 0.45)
            return _calendar(*_crop(harvest - 115, 115, 5, 0.3), *maize, (300, 0.02, draw(0.3, 0.7)))
        case "soybean and fallow":
            harvest, tilled = draw(65, 95), draw(150, 200)
            weeds = (harvest + 40, draw(0.2, 1.0), 0.5), (tilled, 0.15, 0.5)
            return _calendar(*_crop(harvest - 120, 120, 5, 0.3), *weeds, (tilled + 1, 0, draw(0, 0.3)))
        case "bare soil":
            return _calendar((0, draw(0.02, 0.08), draw(0, 0.15)), (150, 0.01, 0.03))
        case "sugar cane":
            cut, peak, trash = day or draw(115, 290), draw(3.4, 4.6), draw(0.55, 1)
            grown = (cut - 365, 0, trash), (max(cut - 270, -45), 1, 0.7), (max(cut - 190, 40), peak, 0.6)
            late = peak * np.interp(cut, (130, 300), (0.9, 0.4))
            regrowth = (cut + 1, 0.02, trash), (cut + 25, 0.1, trash), (cut + 120, 1.1, 0.6 * trash)
            return _calendar(*grown, (cut, late, 0.8), *regrowth)
        case "pasture":
            peak, dead = draw(1.3, 2.6), draw(0.45, 0.85)
            drying = (150, 0.55 * peak, 0.8 * dead), (200, 0.27 * peak, dead), (260, 0.14 * peak, dead)
            return _calendar((0, 0.9 * peak, 0.3), (85, peak, 0.3), *drying)
        case "irrigated grass":
            return _calendar((0, 2.8, 0.4), irrigated=(1, 366))
        case "woodland":
            return _calendar((100, 3.0, 0.6), (170, 2.5, 0.7), (245, 1.6, 0.8), (290, 2.2, 0.7))
        case "open savanna":
            return _calendar((90, 1.8, 0.5), (170, 1.2, 0.65), (250, 0.65, 0.7))
        case "gallery forest":
            return _calendar((120, 4.8, 0.7), (250, 3.7, 0.8))
        case "village":
            return _calendar((90, 0.65, 0), (250, 0.35, 0))
    return _calendar((0, 0, 0))
