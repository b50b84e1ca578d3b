"""What the tab of fields shows: each run's water on every field, and one field's curves and account."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from bokeh.models import Plot

from evapolab._messages import Message, _
from evapolab.analysis.common.fields import Fields
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import Season
from evapolab.dashboard.content import sections
from evapolab.dashboard.content.sections import Block, Table
from evapolab.dashboard.state.workspace import Side
from evapolab.inputs.geo.grid import Grid
from evapolab.views import field_plots, style

NO_POLYGONS = Message(
    "There are no fields yet. Upload a GeoJSON or KML file under Your data, and choose it under Polygons in the "
    "tab Fields. The simulated sample cerrado has its own."
)
_SHOWN = ("month", "days", "known_percent", "clear_images", "et_mm", "likely", "eto_mm", "kc", "rain_mm")
_SHOWN_TOO = ("effective_rain_mm", "net_irrigation_mm", "volume_m3", "net_irrigation_m3")


class Account(NamedTuple):
    """A run's season on the fields, without the maps that it was made from."""

    days: pd.DataFrame
    months: pd.DataFrame
    totals: pd.DataFrame
    notes: list[str]
    simulated: bool
    grid: Grid


def account_of(side: Side, fields: Fields) -> Account:
    from evapolab.figures.reports.findings import Findings  # Matplotlib would delay the first page

    runs, failed = side.entry.runs()
    season = Season(runs)
    found = Findings(FieldDays(season, fields, *season.span(None, None), None), None)
    notes = [*failed, *found.notes()]
    notes += [found.likely_error()] if found.found.known.any() else []
    return Account(found.days, found.account, found.totals, notes, found.simulated, season.grid)


def _water(account: Account) -> tuple[np.ndarray, str]:
    """Each field's ET [mm], and its title. A season with a hole in it gives the sum of its other months."""
    et = account.months["et_mm"].to_numpy().reshape(len(account.totals), -1)
    known, dates = np.isfinite(et).any(axis=0), account.days["date"]
    if known.all() or not known.any():
        return et.sum(axis=1), _(
            "ET [mm]\n{first} to {last}", first=dates.min().date(), last=dates.max().date()
        )
    return et[:, known].sum(axis=1), _("ET [mm]\nin {count} of {of} months", count=known.sum(), of=known.size)


def maps(accounts: Sequence[Account], fields: Fields) -> list[field_plots.FieldMap]:
    """One for each account, on one scale."""
    water = list(map(_water, accounts))
    scale = style.Scale(0, np.nanmax(np.concatenate([[1], *(et for et, _title in water)])), style.WATER)
    return [
        field_plots.FieldMap(fields, account.grid, et, scale, style.titled(title, account.simulated))
        for account, (et, title) in zip(accounts, water, strict=True)
    ]


def _table(account: Account, field: str) -> pd.DataFrame:
    from evapolab.figures.reports.columns import COLUMNS

    months, total = (rows[rows["zone"] == field] for rows in (account.months, account.totals))
    rows = pd.concat(
        [months.assign(month=months["month"].dt.strftime("%Y-%m")), total.assign(month=_("Season"))]
    )
    ends = rows[["et_low_mm", "et_high_mm"]].to_numpy()
    rows["likely"] = ["" if np.isnan(low) else f"{low:.0f}–{high:.0f}" for low, high in ends]
    shown = [name for name in (*_SHOWN, *_SHOWN_TOO) if name != "likely" or np.isfinite(ends).any()]
    digits = {name: COLUMNS[name].digits or 0 for name in shown}
    return rows[shown].round(digits).rename(columns=lambda name: COLUMNS[name].heading)


def one_field(accounts: Mapping[str, Account], field: str) -> tuple[list[Plot], list[Block]]:
    """The ET and Kc curves of a field in these runs, and its account in each."""
    days = {name: account.days[account.days["zone"] == field] for name, account in accounts.items()}
    simulated = any(account.simulated for account in accounts.values())
    curves = sections.figures(*(partial(field_plots.curve, days, c, simulated) for c in ("et_mm", "kc")))
    blocks: list[Block] = []
    for name, account in accounts.items():
        area = account.totals.set_index("zone")["area_ha"][field]
        title = _("{field} ({area:.1f} ha) in {run}", field=field, area=area, run=name)
        blocks += [
            sections.heading(style.titled(title, account.simulated)),
            Table("account", _table(account, field)),
        ]
    return curves, blocks
