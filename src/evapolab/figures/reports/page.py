"""The report as one page of HTML, which needs no other file and has no script."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from evapolab._messages import Message, flagged, joined, language
from evapolab.figures import sheet
from evapolab.figures.reports.columns import COLUMNS, printed
from evapolab.figures.reports.findings import Findings
from evapolab.model.results.notes import SIMULATED

MOST_LISTED = 40
_DEPTHS = ["et_mm", "likely", "eto_mm", "kc", "rain_mm", "effective_rain_mm", "net_irrigation_mm"]
_SEASON = ["zone", "area_ha", "known_percent", *_DEPTHS, "volume_m3", "net_irrigation_m3"]
_MONTHS = ["zone", "month", "days", "clear_images", *_DEPTHS, "volume_m3", "net_irrigation_m3"]


class Picture(NamedTuple):
    png: Path
    millimetres: float
    caption: str


def largest(totals: pd.DataFrame, count: int) -> pd.DataFrame:
    """Of those with ET first; in the order of the file."""
    ranked = totals.assign(known=totals["et_mm"].notna()).sort_values(["known", "area_ha"], ascending=False)
    return totals.loc[ranked.index[:count].sort_values()]


def _tag(name: str, text: str, kind: str = "") -> str:
    return f"<{name}{f' class={kind}' if kind else ''}>{escape(printed(text))}</{name}>"


def _value(name: str, row: Mapping[Any, Any]) -> str:
    if name == "likely":
        return "–".join(_value(end, row) for end in ("et_low_mm", "et_high_mm")).replace("–––", "–")
    if pd.isna(value := row[name]):
        return "–"
    if isinstance(value, pd.Timestamp):
        return sheet.date_text(value, "MMM y") if name == "month" else f"{value:%Y-%m-%d}"
    if (digits := COLUMNS[name].digits) is None:
        return str(printed(value))
    digits += name == "area_ha" and value < 10
    return sheet.number(value, f"_.{digits}f").replace("_", "\N{NARROW NO-BREAK SPACE}")


def _table(table: pd.DataFrame, names: Sequence[str], together: int = 1) -> str:
    """Each `together` rows stay on one page, and only the first of them has its name. A remark goes below its row."""
    kinds = {name: name if COLUMNS[name].digits is None else "number" for name in names}
    parts = [
        f"<div class=table><table{' class=short' if len(table) < 15 else ''}><thead><tr>",
        *(_tag("th", COLUMNS[n].heading.replace(" [", "\n["), kinds[n]) for n in names),
    ]
    parts.append("</tr></thead>")
    for number, row in enumerate(table.to_dict("records")):
        is_first = number % together == 0
        cells = (_tag("td", _value(n, row) if is_first or n != "zone" else "", kinds[n]) for n in names)
        parts += ["\n<tbody><tr>" if is_first else "<tr>", *cells, "</tr>"]
        if remark := row.get("remark"):
            parts.append(f"<tr><td><td class=remark colspan={len(names) - 1}>{escape(printed(remark))}</tr>")
    return "".join([*parts, "</table></div>"])


def _section(heading: str, items: Sequence[str]) -> str:
    listed = "".join(_tag("li", item) for item in items)
    return _tag("h2", heading) + (f"<ul>{listed}</ul>" if len(items) > 1 else _tag("p", items[0]))


def _some(count: int, of: int) -> str:
    some = Message(
        "Here are {count} of the {of} fields, by default the largest. The workbook has them all.",
        count=count,
        of=of,
    )
    return _tag("p", some) if count < of else ""


def _account(findings: Findings, zones: Sequence[str], doubts: str) -> Iterator[str]:
    totals, account = findings.totals, findings.account
    listed = totals[totals.index.isin(largest(totals, MOST_LISTED).index) | totals["zone"].isin(zones)]
    yield _tag("h2", Message("Season by field"))
    yield _some(len(listed), len(totals))
    yield _table(listed, _SEASON)
    legend = Message(
        "ET is actual evapotranspiration, ETo that of reference grass, and Kc their ratio. Totals are sums of the "
        "months; a dash is a value that is not known. The area seen is that of the worst month. Net irrigation "
        "is ET less effective rain: an estimate of need, not a measurement of the water applied."
    )
    yield _tag("p", legend, "legend")
    yield _tag("p", findings.likely_error())
    yield doubts
    yield _tag("h2", Message("Account by month"))
    yield _some(len(zones), len(totals))
    yield _table(account[account["zone"].isin(zones)], _MONTHS, len(findings.found.months))


def _figures(pictures: Sequence[Picture]) -> Iterator[str]:
    for number, (png, width, caption) in enumerate(pictures, 1):
        source = "data:image/png;base64," + b64encode(png.read_bytes()).decode()
        yield f'<figure><img src="{source}" alt="{escape(printed(caption))}" style="width:{width:.0f}mm">'
        yield _tag("figcaption", Message("Figure {number}. {caption}", number=number, caption=caption))
        yield "</figure>"


def page(
    findings: Findings,
    zones: Sequence[str],
    dates: pd.DataFrame,
    pictures: Sequence[Picture],
    texts: Mapping[str, Sequence[str]],
) -> str:
    """`texts` are sections by their headings. The first has the doubts, and goes beside the totals."""
    doubts, *others = (_section(heading, items) for heading, items in texts.items())
    span = " – ".join(map(sheet.date_text, (findings.start, findings.end)))
    title = flagged(joined([Message("Water account"), span], ", "), findings.simulated)
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    parts = [
        f'<!doctype html><html lang="{language()}"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        f"{_tag('title', title)}<style>{style}</style>{_tag('h1', title)}",
        _tag("p", SIMULATED, "simulated") if findings.simulated else "",
        *_account(findings, zones, doubts),
        *_figures(pictures),
        _tag("h2", Message("Dates and anchors")),
        _tag(
            "p",
            Message("The cold and the hot anchor of each scene; of an ensemble, the middle ones."),
            "legend",
        ),
        _table(dates, list(dates.columns.drop("remark"))),
    ]
    if findings.comparison:
        parts.append(_tag("h2", Message("Model against tower")))
        parts.append(_table(findings.comparison.pairs, ["tower", "date", "modelled", "measured"]))
    return "\n".join([*parts, *others, "</html>\n"])
