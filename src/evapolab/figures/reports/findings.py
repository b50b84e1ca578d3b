"""What a report says, before it has a form: the season by field, its dates, its likely error and its doubts."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from evapolab._messages import Doubt, Message, joined
from evapolab.analysis.seasons.accounts import by_day, by_month
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.towers.comparison import Comparison, skipped_lines
from evapolab.inputs.geo.grid import transformer
from evapolab.inputs.weather.gauges import Gauge
from evapolab.model.method.tower_errors import ERRORS, error_line
from evapolab.model.results.doubts import dated_doubts, why_unusable
from evapolab.model.results.result import Result

_NO_SUMS = ["month", "area_ha", "known_percent", "kc", "simulated", "doubts"]
_AT_ANCHOR = ("latitude", "longitude", "ts", "ndvi")
ANCHORS = [f"{side}_{name}" for side in ("cold", "hot") for name in _AT_ANCHOR]
WHOLE = 99.5  # % of a field


def by_season(account: pd.DataFrame) -> pd.DataFrame:
    """A row for each field: the sums of its months, missing where one is. `known_percent` is its worst month's."""
    parts = account.drop(columns=_NO_SUMS).set_index("zone")
    sums = parts.groupby(level=0, sort=False).sum().mask(parts.isna().groupby(level=0, sort=False).any())
    least = account.groupby("zone", sort=False)[["area_ha", "known_percent"]].min()
    table = sums.join(least).assign(kc=sums["et_mm"] / sums["eto_mm"].where(sums["eto_mm"] > 0))
    return table.reset_index()[[name for name in account if name not in ("month", "simulated", "doubts")]]


def _anchors(run: Result) -> dict[str, float]:
    if not (found := run.calibration):
        return {}
    degrees = transformer(run.grid.crs.to_wkt(), "EPSG:4326").transform
    values = (v for at in (found.cold, found.hot) for v in (*degrees(at.x, at.y)[::-1], at.ts, at.ndvi))
    return dict(zip(ANCHORS, values, strict=True))


class Findings:
    """`runs` are those that have weight in the period, and `weather` has each day's that could be used."""

    def __init__(self, found: FieldDays, rain: Gauge | None) -> None:
        self.found, self.rain = found, rain
        self.comparison: Comparison | None = None
        self.start, self.end, self.simulated = found.days[0], found.days[-1], found.simulated
        self.days, self.account = by_day(found), by_month(found)
        self.totals = by_season(self.account)
        self.runs = [run for run in found.season.runs if any(run in period.runs for period in found.periods)]
        self.weather = {date: day for period in found.periods for date, day in period.weather.items()}

    def dates(self, skipped: pd.DataFrame | None) -> pd.DataFrame:
        """A row for every scene, used or not."""
        rows: list[dict[str, object]] = [
            {"date": pd.Timestamp(run.date), "scene": run.name, "mean_et": run.means().get("et_daily")}
            | _anchors(run)
            | {"remark": self._use(run)}
            for run in self.found.season.origin.runs
        ]
        for scene, reason in () if skipped is None else skipped[["scene", "reason"]].to_numpy():
            rows.append({"scene": scene, "remark": Message("Skipped: {error}", error=reason)})
        table = pd.DataFrame(rows, columns=["date", "scene", "mean_et", *ANCHORS, "remark"], dtype=object)
        return table.astype({"date": "datetime64[s]"} | dict.fromkeys(["mean_et", *ANCHORS], "float"))

    def _use(self, run: Result) -> str:
        season = self.found.season
        if run in season.left_out:
            return Message("Skipped: {error}", error=why_unusable(run))
        if run not in season.runs:
            return Message("Not used: another copy of this scene is.")
        bare = "" if run.calibration else Message("Made without anchors.")
        return joined([bare, "" if run in self.runs else Message("It has no weight in this period.")])

    def likely_error(self) -> str:
        """For the fields' mean, by area."""
        found, presets = self.found, {run.preset for run in self.found.season.runs}
        if len(presets) > 1:
            return Message("Likely error: not measured for a mix of presets.")
        days = self.account["days"].to_numpy().reshape(found.known.shape)
        et, weights = self.account["et_mm"].to_numpy().reshape(days.shape) / days, found.known * days
        known = weights > 0
        means = {
            name: float(np.average(values[known], weights=weights[known]))
            for name, values in (("et_daily", et), ("share", found.share))
        }
        line = error_line(preset := presets.pop(), means, all(r.is_as_tested for r in self.runs), total=True)
        limit = Message(
            "The likely range is that of the towers, so it can lie wholly below or above the estimate. No tower "
            "was on open water or in Brazil."
        )
        gap = max(((late.date - early.date).days for early, late in pairwise(self.runs)), default=0)
        apart = Message("The scenes are up to {gap} days apart, and cloud can lengthen that.", gap=gap)
        return joined([line, apart if gap else "", limit if preset in ERRORS else ""])

    def notes(self) -> list[str]:
        """The doubts of every date, and whatever else concerns the period, the fields, the rain or a tower."""
        season, days = self.found.season, [day for period in self.found.periods for day in period.days]
        notes = [*dated_doubts(season.runs), *season.left_out.values(), *self._gaps()]
        span = Message("{first} to {last}", first=self.start, last=self.end)
        notes += [joined([span, note], ": ") for note in season.demand.notes(self.weather, days)]
        notes += self.found.gauge_notes
        if self.comparison:
            shared = dated_doubts(self.runs)
            notes += [note for note in self.comparison.notes if note not in shared]
            notes += skipped_lines(self.comparison.skipped)
        return list(dict.fromkeys(notes))

    def _gaps(self) -> Iterator[str]:
        months = self.account["month"].dt.strftime("%Y-%m")
        faults = {f"{month.days[0]:%Y-%m}": month.fault for month in self.found.months if month.fault}
        for month, fault in faults.items():
            yield Doubt("{month} has no ET, so the season has no total. {fault}", month=month, fault=fault)
        rows = self.account[~months.isin(faults)]
        known = rows["known_percent"]
        unseen = Doubt("No image saw them near enough in time, so they have no ET.")
        in_part = Doubt("They were seen only in part, and their volumes take that part's mean for the whole.")
        no_rain = Doubt(
            "Some of the rain is not known, so there is no net irrigation. Give a gauge's record of every day."
        )
        for chosen, what in (
            (rows["et_mm"].isna(), unseen),
            ((known > 0) & (known < WHOLE), in_part),
            (rows["rain_mm"].isna() & rows["et_mm"].notna(), no_rain),
        ):
            if names := list(rows.loc[chosen, "zone"].unique()):
                yield Doubt(
                    "{months}, {count} of the fields ({names}): {what}",
                    months=", ".join(sorted(months[chosen.index[chosen]].unique())),
                    count=len(names),
                    names=", ".join([*names[:5], "…"] if len(names) > 5 else names),
                    what=what,
                )
