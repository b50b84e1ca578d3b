"""The dashboard's style, and blocks as Panel objects."""

from html import escape
from typing import Any

import pandas as pd
import panel as pn

from evapolab.dashboard.sections import Block, Table

FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
CSS = f"""
body, :host {{ font-family: {FONT}; }}
h3 {{ font-size: 14px; margin: 10px 0 2px; color: #17465c; }}
p {{ font-size: 13px; margin: 4px 0; }}
ul.remarks {{ font-size: 12.5px; margin: 2px 0; padding-left: 18px; color: #444; }}
.error {{ background: #fdecea; color: #8a1c12; padding: 7px 10px; margin: 4px 0; border-radius: 4px; font-size: 13px; }}
.caption {{ font-weight: 600; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }}
.hint {{ color: #5a6670; font-size: 12px; }}
pre {{ background: #f4f6f8; padding: 10px; border-radius: 4px; font-size: 12px; white-space: pre-wrap; margin: 0; }}
.sortable {{ border-collapse: collapse; font-size: 12.5px; margin: 6px 0; font-variant-numeric: tabular-nums; }}
.sortable td, .sortable th {{ padding: 3px 10px; border-bottom: 1px solid #e3e6ea; text-align: left; }}
.sortable .number {{ text-align: right; }}
.sortable button {{ font: inherit; font-weight: 600; background: none; border: 0; padding: 0; cursor: pointer; }}
.sortable button::after {{ content: " ↕"; color: #8a949c; }}
[aria-sort=ascending] button::after {{ content: " ↑"; }}
[aria-sort=descending] button::after {{ content: " ↓"; }}
"""

# Empty cells go last in both directions.
_SORT = """
const head = this.parentNode, body = head.closest('table').tBodies[0];
const sign = head.ariaSort === 'ascending' ? -1 : 1, text = row => row.cells[head.cellIndex].textContent;
const order = head.className === 'number' ? (a, b) => a - b : (a, b) => a.localeCompare(b);
for (const other of head.parentNode.cells) other.ariaSort = null;
head.ariaSort = sign > 0 ? 'ascending' : 'descending';
body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * order(text(a), text(b))));
"""


def html(text: str = "", **options: Any) -> pn.pane.HTML:
    """A pane of HTML in which users' words have been escaped already."""
    return pn.pane.HTML(
        text, **{"sizing_mode": "stretch_width", "margin": (0, 10), "disable_math": True} | options
    )


def row_of(figures: list[Any]) -> pn.Row:
    return pn.Row(*(pn.pane.Bokeh(figure, margin=(0, 4)) for figure in figures))


def sortable(rows: pd.DataFrame) -> str:
    """A table that a click on a heading sorts. It is plain HTML, so it shows at once even on a busy page."""
    sides = [' class="number"' * pd.api.types.is_numeric_dtype(kind) for kind in rows.dtypes]
    head = "".join(
        f'<th{side}><button onclick="{escape(_SORT)}">{escape(str(name))}</button></th>'
        for name, side in zip(rows.columns, sides, strict=True)
    )

    def cell(value: Any, side: str) -> str:
        text = "" if pd.isna(value) is True else f"{value:z.10g}" if isinstance(value, float) else str(value)
        return f"<td{side}>{escape(text)}</td>"

    body = "".join(f"<tr>{''.join(map(cell, row, sides))}</tr>" for row in rows.itertuples(index=False))
    return f'<table class="sortable"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def show(block: Block) -> Any:
    if isinstance(block, str):
        return html(block)
    if isinstance(block, Table):
        return html(sortable(block.rows), css_classes=[block.name])
    return row_of(block)
