"""Screening a tower's fluxes, and closing its energy balance.

Eddy covariance misses part of the flux, so H + LE falls short of Rn − G. A satellite model closes the
balance by construction, and is compared with fluxes that have been closed too.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from evapolab import steps
from evapolab._messages import Arg, Message
from evapolab.analysis.towers.gaps import LONGEST_GAP, NEARBY_DAYS, Gaps
from evapolab.errors import InputError, suggest
from evapolab.inputs.tables.clocks import parse_zone
from evapolab.inputs.towers.tower import CLOSURES, DAY, USUAL_TEMPERATURE, Tower
from evapolab.inputs.weather.local_day import day_clock, local_middles
from evapolab.model.settings.declarations import declarations_of, setting

HALF_HOUR = pd.Timedelta(minutes=30)
_LEAST_OVERLAP = pd.Timedelta(hours=10)  # of daytime with all four fluxes, to tell how well a tower closes
_LONGEST_PAUSE = 31 * DAY  # the days of a longer one are not listed


class Closure(BaseModel):
    """How a tower's fluxes are screened and corrected."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    first_hour: float = setting(8, "First hour", "Screening starts at this local hour.", (0, 24, 0.5))
    last_hour: float = setting(18, "Last hour", "Screening ends at this local hour.", (0, 24, 0.5))
    low_ratio: float = setting(0.8, "Lowest ratio", "Lowest (H + LE)/(Rn − G) that is kept.", (0, 1, 0.05))
    high_ratio: float = setting(1.2, "Highest ratio", "Highest (H + LE)/(Rn − G) that is kept.", (1, 3, 0.05))
    most_bad: int = setting(5, "Most bad half hours", "Most that a day may lose and be kept.", (0, 48, 1))
    least_energy: float = setting(
        50, "Least energy", "Rn − G under which no ratio is taken.", (1, 300, 1), "W/m²"
    )
    screen: bool = setting(True, "Screen by ratio", "Drop intervals whose ratio is out of range.")
    correct: bool = setting(True, "Close the balance", "Scale H and LE to Rn − G.")

    def __init__(self, **settings: float | bool) -> None:
        try:
            super().__init__(**settings)
        except ValidationError as error:
            problem = error.errors()[0]
            name = str(problem["loc"][0])
            if problem["type"] == "extra_forbidden":
                raise InputError(
                    "'{name}' is not a closure setting. {hint}",
                    name=name,
                    hint=suggest(name, Closure.model_fields),
                ) from None
            raise InputError(declarations_of(Closure)[name].complaint(problem["input"])) from None
        if self.first_hour >= self.last_hour:
            raise InputError(
                "{first} ({start:g}) must be before {last} ({end:g}).",
                first=Arg("first_hour"),
                start=self.first_hour,
                last=Arg("last_hour"),
                end=self.last_hour,
            )


@dataclass(frozen=True, eq=False, repr=False)
class ClosedTower:
    """A tower's fluxes after screening and correction.

    `table` adds `ratio`, the measured (H + LE)/(Rn − G), and `dropped`, true where a daytime interval was
    missing or out of range. `days` has, by local date, `et` and `et_measured` [mm], `closure`, the count of
    intervals `dropped`, and the `reason` for which a day was dropped, empty if it was kept. `closure` says of `et`
    whether it is "closed", "not closed" or "not stated".
    """

    tower: Tower
    table: pd.DataFrame
    days: pd.DataFrame
    notes: tuple[str, ...]
    settings: Closure
    closure: str = CLOSURES[None]

    def at(self, time: dt.datetime | pd.Timestamp | str) -> dict[str, float]:
        """The values at a moment, linear between the centres of intervals. NaN if its own has none."""
        try:
            moment = pd.Timestamp(time)
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None:
            raise InputError(
                "'{time}' is not a time with a zone. Write it as in '2017-07-01 18:45Z'.", time=time
            )
        names = self.table.columns.drop("dropped")
        ends, step = self.table.index, self.tower.interval
        own = min(ends.searchsorted(moment.tz_convert("UTC").ceil("s")), len(ends) - 1)
        past_centre = (moment - ends[own]) / step + 0.5
        if step == DAY or abs(past_centre) > 0.5:
            return dict.fromkeys(names, np.nan)
        other = int(np.clip(own + np.sign(past_centre), 0, len(ends) - 1))
        near, far = self._numbers[own], self._numbers[other if abs(ends[other] - ends[own]) <= step else own]
        change, angle = np.nan_to_num(far - near), names == "wind_direction"
        change[angle] = (change[angle] + 180) % 360 - 180
        values = near + abs(past_centre) * change
        values[angle] %= 360
        return dict(zip(names, values.tolist(), strict=True))

    @cached_property
    def _numbers(self) -> np.ndarray:
        return self.table.drop(columns="dropped").to_numpy(float)

    def __repr__(self) -> str:
        kept = (self.days["reason"] == "").sum()
        shown = replace(self.tower, closed=False) if self.closure == CLOSURES[False] else self.tower
        return f"<{repr(shown)[1:-1]}; {kept} of {len(self.days)} days kept>"


def close_balance(tower: Tower, **settings: float | bool) -> ClosedTower:
    """Drop the intervals and days that close badly, and scale H and LE to Rn − G, keeping their ratio.

    With little energy, as at night, the ratio means nothing: such intervals are neither screened nor scaled.
    Nor is a daily record, or one that was read as closed. Where Rn, G or H has failed, LE is not screened, and
    is scaled as the tower closes on the nearest days.

    Parameters
    ----------
    tower
        From `read_tower`.
    **settings
        `first_hour` and `last_hour`, the local hours that are screened; `low_ratio` and `high_ratio`, the range of
        (H + LE)/(Rn − G) that is kept; `most_bad`, the half hours that a day may lose; `least_energy` [W/m²]; and
        whether to `screen` and to `correct`. Of a daily record with both kinds of ET, `correct` chooses one.
    """
    if not isinstance(tower, Tower):
        raise InputError(
            "close_balance needs a Tower, not a {kind}. Use read_tower(path).", kind=type(tower).__name__
        )
    rules = Closure(**settings)
    if tower.interval == DAY:
        return _daily(tower, rules)
    if tower.closed:
        rules = rules.model_copy(update={"screen": False, "correct": False})
    clock = day_clock(tower, tower.table.index[0])
    zone = parse_zone(clock)
    measured = _whole_days(tower, zone)
    local = (pd.DatetimeIndex(measured.index) - tower.interval / 2).tz_convert(zone).tz_localize(None)
    dates, hours = local.normalize(), local.hour + local.minute / 60
    daytime = pd.Series((hours >= rules.first_hour) & (hours < rules.last_hour), measured.index)

    table, gaps = measured.copy(), Gaps(tower, pd.DatetimeIndex(measured.index), local)
    for name in ("rn", "g"):
        table[name] = gaps.filled(measured[name], daytime)
    available, turbulent = table["rn"] - table["g"], measured["h"] + measured["le"]
    ratio = turbulent / available.where(available >= rules.least_energy)
    in_range = ratio.between(rules.low_ratio, rules.high_ratio)
    rejected = daytime & ratio.notna() & ~in_range & rules.screen
    both = (available + turbulent).notna() & daytime
    energy, carried = (flux.where(both).groupby(dates).sum() for flux in (available, turbulent))
    usual = _usual_factor(energy, carried, both.groupby(dates).sum() * tower.interval)
    sunny = daytime & ~(available < rules.least_energy)
    missing = sunny & measured["le" if measured["le"].notna().any() else "h"].isna()
    missing &= measured[["h", "le"]].notna().any(axis=None)
    # A run of dropped intervals is bridged however long it is, if the settings keep its day.
    longest = max(LONGEST_GAP, rules.most_bad * HALF_HOUR)
    for name in ("h", "le"):
        table[name] = gaps.filled(measured[name].mask(rejected), sunny, longest)
    filling = list(gaps.notes(measured, table))
    unclosed = sunny & table["le"].notna() & (available + table["h"]).isna()
    # A sensor that hardly ever worked is as good as none.
    closable = bool(both.any() and (usual.notna().any() or unclosed.sum() <= both.sum()))
    if rules.correct and closable:
        total = table["h"] + table["le"]
        scaled = (available >= rules.least_energy) & (total > 0.1 * available) & (daytime | in_range)
        factor = (available / total).where(scaled, 1).mask(unclosed, usual.reindex(dates).to_numpy())
        table[["h", "le"]] = table[["h", "le"]].mul(factor, axis="index")
    table["ratio"], table["dropped"] = ratio, rejected | missing

    days = pd.DataFrame({"et": _daily_et(table["le"], measured, tower.interval, dates)})
    days["et_measured"] = _daily_et(gaps.filled(measured["le"], sunny), measured, tower.interval, dates)
    days["closure"] = carried / energy.where(energy > 0)
    days["dropped"] = table["dropped"].groupby(dates).sum()
    lost = days["dropped"] * (tower.interval / HALF_HOUR)
    too_bad = lost > rules.most_bad
    table.loc[too_bad.reindex(dates).to_numpy(), ["h", "le"]] = np.nan
    days["et"] = days["et"].mask(too_bad)
    reasons = [_reason(bad, et, rules) for bad, et in zip(lost, days["et"], strict=True)]
    days["reason"] = pd.Series(reasons, days.index, object)
    days.index = pd.Index(pd.DatetimeIndex(days.index).date, name="date")

    def notes() -> Iterator[str]:
        if tower.closed:
            yield Message("The fluxes were read as closed already, and were neither screened nor scaled.")
        if clock != tower.timezone:
            yield Message(
                "{timezone} is far from local time: hours and days follow {clock}.",
                timezone=tower.timezone,
                clock=clock,
            )
        if not closable and not tower.closed:
            yield Message(
                "The balance cannot be closed without all of Rn, G, H and LE: the fluxes are as measured."
            )
        elif energy.sum() > 0:
            share = turbulent[both].sum() / energy.sum()
            yield Message("By day, H + LE as measured is {share:.0%} of Rn − G.", share=share)
        if rules.correct and closable and (borrowed := (unclosed & table["le"].notna()).sum()):
            yield Message(
                "{count} daytime intervals have LE but lack Rn, G or H. They were not screened, and were scaled as "
                "the tower closes on the nearest days.",
                count=borrowed,
            )
        yield from filling
        yield Message(
            "Of {daytime} daytime intervals, {rejected} were dropped for a ratio outside {low_ratio:g} to "
            "{high_ratio:g} and {missing} were missing. {dropped} of {count} days were dropped.",
            daytime=daytime.sum(),
            rejected=rejected.sum(),
            low_ratio=rules.low_ratio,
            high_ratio=rules.high_ratio,
            missing=missing.sum(),
            dropped=days["et"].isna().sum(),
            count=len(days),
        )

    closed = bool(tower.closed) or (closable and rules.correct) or "bowen_ratio" in table
    return ClosedTower(tower, table, days, tuple(notes()), rules, CLOSURES[closed])


def _usual_factor(energy: pd.Series, carried: pd.Series, overlap: pd.Series) -> pd.Series:
    """By date, Σ(Rn − G)/Σ(H + LE) over a week to either side, or else on the nearest date that has that."""
    days = pd.DataFrame({"energy": energy, "carried": carried, "overlap": overlap / _LEAST_OVERLAP})
    near = days.rolling(NEARBY_DAYS * DAY, center=True).sum()
    known = near[(near["overlap"] >= 1) & (near["carried"] > 0.1 * near["energy"]) & (near["energy"] > 0)]
    return (known["energy"] / known["carried"]).reindex(days.index, method="nearest")


def _daily(tower: Tower, rules: Closure) -> ClosedTower:
    """A daily record as it came: closing needs the fluxes of each hour."""
    unclosed = tower.table.get("et_unclosed", tower.table["et"])
    closed = False if "et_unclosed" in tower.table and not rules.correct else tower.closed
    et = tower.table["et"] if rules.correct else unclosed
    days = pd.DataFrame({"et": et, "et_measured": unclosed, "closure": np.nan, "dropped": 0})
    lacking = Message("Its table has no usable ET for that day.")
    days["reason"] = pd.Series([lacking if gap else "" for gap in et.isna()], et.index, object)
    days.index = pd.Index(local_middles(tower, pd.DatetimeIndex(et.index), DAY).date, name="date")
    notes = [
        Message(
            "A daily record has no fluxes at the overpass, and is neither screened nor scaled. {missing} of its "
            "{count} days have no ET.",
            missing=et.isna().sum(),
            count=len(et),
        )
    ]
    if closed and not rules.correct:
        notes.append(
            Message("It has no unclosed values, so {setting} changes nothing.", setting=Arg("correct", False))
        )
    table = tower.table.assign(ratio=np.nan, dropped=False)
    return ClosedTower(tower, table, days, tuple(notes), rules, CLOSURES[closed])


def _whole_days(tower: Tower, zone: dt.tzinfo) -> pd.DataFrame:
    """The table with a row for every interval of its local days, from first to last but for long pauses."""
    ends, step = tower.table.index, tower.interval
    margin = (pd.Timedelta(hours=26) // step) * step
    spells = []
    for _, spell in tower.table.groupby(np.cumsum(ends.diff() > _LONGEST_PAUSE)):
        grid = pd.date_range(spell.index[0] - margin, spell.index[-1] + margin, freq=step, name="time")
        dates = (grid - step / 2).tz_convert(zone).tz_localize(None).normalize()
        first, last = dates[grid.searchsorted(spell.index[[0, -1]])]
        spells.append(spell.reindex(grid[(dates >= first) & (dates <= last)]))
    return pd.concat(spells)


def _daily_et(le: pd.Series, table: pd.DataFrame, interval: pd.Timedelta, dates: pd.Index) -> pd.Series:
    """Millimetres a day, less dew. A day may lack an hour at the record's start or end, and no more."""
    air = table.reindex(columns=["air_temperature"])["air_temperature"].fillna(USUAL_TEMPERATURE)
    heat = steps.latent_heat(air)
    depth = (steps.hourly_et(le, heat) - steps.hourly_et(-le, heat)) * (interval / pd.Timedelta(hours=1))
    edge = le.ffill().isna() | le.bfill().isna()
    whole = (le.isna() & ~edge).groupby(dates).sum().eq(0)
    whole &= edge.groupby(dates).sum() <= pd.Timedelta(hours=1) / interval
    return depth.groupby(dates).sum().where(whole)


def _reason(bad: float, et: float, rules: Closure) -> str:
    if bad > rules.most_bad:
        return Message(
            "{bad:.3g} daytime half hours are missing or close badly; {setting} allows {most}.",
            bad=bad,
            setting=Arg("most_bad"),
            most=rules.most_bad,
        )
    return Message("LE is missing for too much of the day.") if np.isnan(et) else ""
