"""Runs against flux towers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Literal

import pandas as pd
from pydantic import BaseModel

from evapolab._messages import Arg, Doubt, Message, _, language, translated
from evapolab._messages import joined as joined_text
from evapolab.analysis.common.labels import Row, Runs, labelled, table_of
from evapolab.analysis.common.scoring import FURTHER_SCORES, SCORES, scores
from evapolab.analysis.seasons.totals import monthly_et, total_et
from evapolab.analysis.towers.closure import ClosedTower, close_balance
from evapolab.analysis.towers.pairs import AT_OVERPASS, TOTAL, day_pairs, period_pair
from evapolab.analysis.towers.stations import Station, as_tower
from evapolab.errors import InputError, suggest
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.doubts import dated_doubts, doubts_text
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result
from evapolab.model.results.same_day import one_a_date
from evapolab.model.settings.declarations import declarations_of, setting

# Name, symbol and unit of what is compared: fluxes at the overpass, then values of the day.
VARIABLES = {
    **{"rn": ("Rn", "W/m²"), "g": ("G", "W/m²"), "h": ("H", "W/m²"), "le": ("LE", "W/m²")},
    **{"et_daily": (Message("Daily ET"), Message("mm/day")), "kc": ("Kc", "-")},
}
Towers = Tower | ClosedTower | Iterable[Tower | ClosedTower]
TowersOrStations = Towers | Weather | Iterable[Tower | ClosedTower | Weather]
_KEYS = ["run", "date", "tower", "variable"]
WITH_TOTAL = VARIABLES | {TOTAL: (Message("Total ET"), "mm"), "albedo": (Message("Albedo"), "-")}
DIGITS = {"et_daily": 2, "kc": 2, "albedo": 3}  # of a score on a plot; others have none
PERIODS = ("day", "month", "season")
_CALENDAR = {"day": "%Y-%m-%d", "month": "%Y-%m", "year": "%Y"}
_CLOSURE_NOTES: dict[str, str] = {
    Message("closed"): Message("Its values are closed."),
    Message("not closed"): Doubt("Its values are not closed, so its ET is likely to be too low."),
    Message("not stated"): Message(
        "Whether its values are closed is not stated. Say so with {yes} or {no} when the tower is read.",
        yes=Arg("closed", True),
        no=Arg("closed", False),
    ),
}


class Sampling(BaseModel):
    """Which pixels stand for a tower."""

    sampling: Literal["pixel", "window", "footprint"] = setting(
        "pixel", "Model taken at", "The tower's pixel, a window round it, or its footprint."
    )
    window: int = setting(3, "Window", "Width of the window.", (1, 41, 2), "pixels")


SAMPLINGS = declarations_of(Sampling)["sampling"].choices


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`pairs` holds what could be compared, and `skipped` everything else, each row with its reason."""

    pairs: pd.DataFrame
    skipped: pd.DataFrame
    notes: tuple[str, ...]
    simulated: bool
    towers: tuple[ClosedTower, ...] = ()

    def scores_by(self, *columns: str) -> pd.DataFrame:
        """Scores for each run and variable.

        Parameters
        ----------
        *columns
            What splits them further: "tower", "date", "month", "year" or "closure".
        """
        known = ["tower", "date", *_CALENDAR, "closure"]
        if unknown := [name for name in columns if name not in (*known, *self.pairs)]:
            raise InputError(
                "Scores cannot be split by '{unknown}'. {hint}",
                unknown=unknown[0],
                hint=suggest(unknown[0], known),
            )
        keys = list(dict.fromkeys(["run", *columns, "variable"]))
        dated = {
            name: self.pairs["date"].dt.strftime(_CALENDAR[name]) for name in columns if name in _CALENDAR
        }
        groups = self.pairs.assign(**dated).groupby(keys, sort=False)
        rows = [
            (*key, *scores(group["modelled"], group["measured"]), group["unit"].iloc[0])
            for key, group in groups
        ]
        table = pd.DataFrame(rows, columns=[*keys, *SCORES, "unit"]).astype({"n": int})
        table["data"] = "simulated" if self.simulated else "measured"
        table["closure"] = [", ".join(sorted(group["closure"].unique())) for _, group in groups]
        return table.set_index(keys)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Scores for each run and variable, over all towers and dates."""
        return self.scores_by()

    def _remarks(self) -> list[str]:
        return [*self.notes, *skipped_lines(self.skipped)]

    def _brief(self, language: str) -> pd.DataFrame:
        """The scores to be read, with their headings and words in English or in the present language."""
        table = self.scores.drop(columns=list(FURTHER_SCORES)).round(2)
        if language == "en":
            return table
        for name in ("unit", "data", "closure"):
            table[name] = [", ".join(map(_, listed.split(", "))) for listed in table[name]]
        headings = {"relative_deviation": Message("relative deviation"), "p_value": Message("p-value")}
        return table.rename(columns=headings).rename(columns=_).rename_axis(index=_)

    def __repr__(self) -> str:
        return joined_text([self._brief("en").to_string(), *self._remarks()], "\n")

    def __str__(self) -> str:
        """For `translated`. The table is in the present language already, since its words set its widths."""
        return joined_text([self._brief(language()).to_string(), *self._remarks()], "\n")

    def _repr_html_(self) -> str:
        remarks = "".join(f"<li>{escape(translated(remark))}</li>" for remark in self._remarks())
        return f'{self._brief(language()).to_html(na_rep="")}<ul style="font-size:12px">{remarks}</ul>'


def joined(parts: Sequence[Comparison]) -> Comparison:
    """Several comparisons as one."""
    pairs = pd.concat([part.pairs for part in parts], ignore_index=True)
    skipped = pd.concat([part.skipped for part in parts], ignore_index=True)
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    towers = {closed.tower.name: closed for part in parts for closed in part.towers}
    simulated = any(part.simulated for part in parts)
    return Comparison(pairs, skipped, tuple(notes), simulated, tuple(towers.values()))


def skipped_lines(skipped: pd.DataFrame) -> list[str]:
    """One sentence for each tower and reason."""

    def dates(rows: pd.DataFrame) -> str:
        days = sorted(rows["date"].dt.strftime("%Y-%m-%d").unique())
        span = Message("{count} dates from {first} to {last}", count=len(days), first=days[0], last=days[-1])
        return ", ".join(days) if len(days) <= 3 else span

    return [
        Message(
            "Not compared: {tower} on {dates} ({names}). {reason}",
            tower=tower,
            dates=dates(rows),
            names=joined_text((WITH_TOTAL[name][0] for name in rows["variable"].unique()), ", "),
            reason=rows["reason"].iloc[0],
        )
        for (tower, _reason), rows in skipped.groupby(["tower", "reason"], sort=False)
    ]


def closed_towers(towers: TowersOrStations, **closure: float | bool) -> tuple[ClosedTower, ...]:
    """Towers with their energy balance closed; those closed already stay as they are."""
    listed = list(towers) if isinstance(towers, Iterable) and not isinstance(towers, str) else [towers]
    if not listed or not all(isinstance(tower, Tower | ClosedTower | Weather) for tower in listed):
        raise InputError("A comparison needs at least one tower. Read it with read_tower(path).")
    if closure and any(isinstance(tower, ClosedTower) for tower in listed):
        raise InputError(
            "Closure settings were given for a tower that is closed already. Give the tower as read."
        )
    read = [as_tower(t, t.name or str(n)) if isinstance(t, Weather) else t for n, t in enumerate(listed, 1)]
    closed = tuple(t if isinstance(t, ClosedTower) else close_balance(t, **closure) for t in read)
    if len({tower.tower.name for tower in closed}) < len(closed):
        raise InputError(
            "Two towers have the same name. Give each its own with {name} when it is read.", name=Arg("name")
        )
    return closed


def _totals(named: Sequence[tuple[str, Maps]], period: str) -> list[tuple[str, Maps]]:
    """The totals of the runs of each name. Totals that were given stay as they are."""
    series: dict[str, list[Result]] = {}
    for label, run in named:
        if isinstance(run, Result):
            series.setdefault(label, []).append(run)
    return [
        (label, total)
        for label, runs in series.items()
        for total in (monthly_et(runs) if period == "month" else [total_et(runs)])
    ] + [(label, maps) for label, maps in named if not isinstance(maps, Result)]


def _rows(
    maps: Maps, closed: ClosedTower, variables: Sequence[str], sampling: str, size: int
) -> Iterable[Row]:
    if isinstance(maps, Result):
        if not (of_a_day := [name for name in variables if name != TOTAL]):
            raise InputError(
                "A single run has no et_total. Give {month} or {season}.",
                month=Arg("period", "month"),
                season=Arg("period", "season"),
            )
        return day_pairs(maps, closed, of_a_day, sampling, size)
    if TOTAL not in maps:
        raise InputError(
            "'{maps}' is neither a run nor a total. Give runs, or what total_et returns.", maps=maps.name
        )
    if not {TOTAL, "et_daily"} & set(variables):
        raise InputError(
            "Over a month or a season, only ET is compared. Leave {variables} out.",
            variables=Arg("variables"),
        )
    return [period_pair(maps, closed, sampling, size)]


def _tower_notes(closed: ClosedTower, pairs: pd.DataFrame) -> Iterator[str]:
    yield from (*closed.tower.notes, *closed.notes)
    if not isinstance(closed.tower, Station):
        yield _CLOSURE_NOTES[closed.closure]
    totals = pairs[(pairs["tower"] == closed.tower.name) & (pairs["variable"] == TOTAL)]
    if len(totals):
        totals = totals.drop_duplicates(["date", "last_day"])
        days = ((totals["last_day"] - totals["date"]).dt.days + 1).sum()
        if filled := int(totals["filled_days"].sum()):
            yield Message(
                "Of the {days} days in its sums, {filled} were missing, and were filled with a line between the "
                "days on either side.",
                days=days,
                filled=filled,
            )
        else:
            yield Message("Of the {days} days in its sums, 0 were missing.", days=days)


def compare(
    runs: Runs[Maps],
    towers: TowersOrStations,
    *,
    sampling: str = "pixel",
    window: int = 3,
    variables: str | Iterable[str] = tuple(VARIABLES),
    period: str = "day",
    **closure: float | bool,
) -> Comparison:
    """Set one run or many, or their totals, against one tower or many.

    Parameters
    ----------
    runs
        One run or total, several, or a dictionary from a name of your own to one or several.
    towers
        One or several, from `read_tower` or `close_balance`. A station from `read_weather` gives Rn alone, by
        `steps.station_net_radiation`.
    sampling
        Takes the model at the tower's "pixel", as the mean of a "window", or weighted by its "footprint".
    window
        That window's width [pixels]. An even one is centred on the pixels' corner that is nearest to the tower.
    variables
        Which of rn, g, h, le, et_daily and kc to compare. Ask for albedo too, if the towers measure it.
    period
        "day"; or the runs' totals over each whole "month", or over the "season" that they span.
    **closure
        The settings of `close_balance`.
    """
    variables = [variables] if isinstance(variables, str) else list(variables)
    for given, known, what in [
        (sampling, SAMPLINGS, Message("sampling")),
        (period, PERIODS, Message("period")),
        *((v, WITH_TOTAL, Message("variable")) for v in variables),
    ]:
        if given not in known:
            raise InputError(
                "There is no {what} '{given}'. {hint}", what=what, given=given, hint=suggest(given, known)
            )
    named, closed = labelled(runs), closed_towers(towers, **closure)
    if period != "day":
        named = _totals(named, period)
    fluxes, daily = ([v for v in variables if (v in AT_OVERPASS) is kind] for kind in (True, False))
    parts = [(one_a_date(named), variables)]
    if fluxes and len(moments := one_a_date(named, by_overpass=True)) > len(parts[0][0]):
        parts = [([pair for pair in moments if isinstance(pair[1], Result)], fluxes), (parts[0][0], daily)]
    rows = [
        {"run": label, "date": pd.Timestamp(run.date), "tower": tower.tower.name, "closure": tower.closure}
        | {"unit": WITH_TOTAL[str(row["variable"])][1], "doubts": doubts_text(run), **row}
        for maps, names in parts
        if names
        for label, run in maps
        for tower in closed
        for row in _rows(run, tower, names, sampling, window if sampling == "window" else 1)
    ]
    simulated = any(run.simulated for _, run in named) or any(tower.tower.simulated for tower in closed)
    of_totals = ["last_day", "filled_days"] if any(row["variable"] == TOTAL for row in rows) else []
    pairs = pd.DataFrame(
        [r | {"simulated": simulated} for r in rows if "reason" not in r],
        columns=[*_KEYS, "modelled", "measured", "unit", "simulated", "closure", *of_totals, "doubts"],
    )
    skipped = table_of([r for r in rows if "reason" in r], [*_KEYS, "reason"])
    dated = {"date": "datetime64[s]"}
    pairs = pairs.astype(dated | {"modelled": "float", "measured": "float", "simulated": "bool"})
    notes = dated_doubts(run for _, run in named)
    if simulated:
        notes.insert(0, Message("The data are simulated, so these scores are no validation."))
    notes += [f"{tower.tower.name}: " + note for tower in closed for note in _tower_notes(tower, pairs)]
    return Comparison(pairs, skipped.astype(dated), tuple(dict.fromkeys(notes)), simulated, closed)
