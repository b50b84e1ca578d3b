"""The likely range of each preset, from both tables of towers, and how often it holds at groups left out."""

import numpy as np
import pandas as pd
from pages import table
from scipy.optimize import linprog

from evapolab.model.method.tower_errors import Errors
from validation.pixel_tables import SHOWN
from validation.savanna import Savanna
from validation.tower_pixels import OWN_ANCHORS, Towers, groups_of

FEWEST_DAYS = 10  # for a site's mean


def site_means(days: pd.DataFrame) -> pd.DataFrame:
    by_site = days.groupby(["site", "sensor"])
    return by_site[["et_daily", "share", "measured"]].mean()[by_site.size() >= FEWEST_DAYS]


def fitted(days: pd.DataFrame) -> Errors:
    """Quantile regression, solved as its dual linear programme."""
    et, share, weight = (days[name].to_numpy() for name in ("et_daily", "share", "weight"))
    terms = np.array([1 - share, (1 - share) * et, share, share * et])
    lines = (
        linprog(-days["measured"], A_eq=terms, b_eq=np.zeros(4), bounds=np.outer(weight, (part - 1, part)))
        for part in (0.1, 0.9)
    )
    errors, means = Errors(*(_rounded(-line.eqlin.marginals) for line in lines)), site_means(days)
    low, high = errors.range_of(means["et_daily"], means["share"])
    return errors._replace(sites=_rounded(np.quantile((means["measured"] - low) / (high - low), (0.1, 0.9))))


def _rounded(values: np.ndarray) -> tuple[float, ...]:
    return tuple((np.round(values, 2) + 0.0).tolist())


def holds(days: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Whether each day, and each site's mean, lies in the range that the other groups give."""
    found: tuple[list[pd.Series], list[pd.Series]] = ([], [])
    for group, out in days.groupby("group"):
        errors = fitted(days[days["group"] != group])
        for total, rows in enumerate((out, site_means(out))):
            found[total].append(
                rows["measured"].between(*errors.range_of(rows["et_daily"], rows["share"], bool(total)))
            )
    return pd.concat(found[0]).sort_index(), pd.concat(found[1])


class Ranges:
    def __init__(self, towers: Towers, savanna: Savanna) -> None:
        self.towers, self.savanna = towers, savanna
        self.presets = [preset for preset in towers.results if preset not in OWN_ANCHORS]
        rows = pd.concat(
            [towers.table.assign(sensor=""), savanna.table.assign(dry=savanna.dry)], ignore_index=True
        )
        # A savanna site and sensor weighs as much as the other table's mean site.
        days = rows.groupby(["site", "sensor"])["site"].transform("size")
        self._facts = rows[["site", "sensor"]].assign(
            measured=rows["et_daily_tower"],
            group=groups_of(rows),
            weight=np.where(rows["sensor"] == "", 1, towers.site.value_counts().mean() / days),
            crop=rows["cover"] == "CRO",
            dry=rows["dry"].eq(True),
        )

    def days(self, preset: str) -> pd.DataFrame:
        found = [source.results[preset] for source in (self.towers, self.savanna) if preset in source.results]
        return pd.concat(found, ignore_index=True)[["et_daily", "share"]].join(self._facts)

    def held(self, preset: str) -> dict[str, float]:
        days = self.days(preset)
        inside, of_sites = holds(days)
        return {
            "US days": inside[days["sensor"] == ""].mean(),
            "Cropland": inside[days["crop"]].mean(),
            "Dry savanna": inside[days["dry"]].groupby(days["site"]).mean().mean(),
            "Sites' means": of_sites.mean(),
        }

    def as_python(self) -> str:
        """The table of tower_errors.py."""
        return "\n".join(f'    "{name}": Errors{tuple(fitted(self.days(name)))},' for name in self.presets)

    def tables(self) -> dict[str, str]:
        cases = {
            "Day, dry": (3, 0),
            "Day, moist": (3, 1),
            "Total, dry": (3, 0, True),
            "Total, moist": (3, 1, True),
        }
        ends, held = [], []
        for preset in SHOWN:
            errors = fitted(self.days(preset))
            spans = [errors.range_of(*case) for case in cases.values()]
            ends.append([f"`{preset}`", *(f"{a:.1f} to {b:.1f}" for a, b in spans)])
            shares = self.held(preset)
            held.append([f"`{preset}`", *("" if np.isnan(s) else f"{100 * s:.0f}" for s in shares.values())])
        return {
            "ranges": table(["Modelled 3 mm", *cases], ends, numbers=True),
            "held": table(["Inside, %", *shares], held, numbers=True),
        }
