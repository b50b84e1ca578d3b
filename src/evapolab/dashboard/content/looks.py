"""The dashboard's style, and blocks as Panel objects."""

from functools import partial
from html import escape

import pandas as pd
import panel as pn

from evapolab._messages import _, language, translated
from evapolab.dashboard.content.fitting import PHONE, chart_row
from evapolab.dashboard.content.labels import in_words
from evapolab.dashboard.content.sections import Block, Table

FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
SIDEBAR = "23rem"
# Sizes are in rem, which grows with the window: 12 pixels on a laptop, 16 on a projector.
CSS = f"""
html {{ font-size: clamp(12px, min(0.84vw, 1.5vh), 32px); }}
body, :host {{ font-family: {FONT}; font-size: 1rem; --font-size: 1rem; --bokeh-font-size: 1rem; }}
.bk-input, .bk-btn, .bk-tab, label {{ font-size: 1rem !important; }}
h3 {{ font-size: 1.17rem; margin: 10px 0 2px; color: #17465c; }}
p {{ font-size: 1.08rem; margin: 4px 0; }}
ul.remarks {{ font-size: 1.04rem; margin: 2px 0; padding-left: 18px; color: #444; }}
.error {{ background: #fdecea; color: #8a1c12; padding: 7px 10px; margin: 4px 0; border-radius: 4px;
  white-space: pre-line; overflow-wrap: anywhere; animation: appear 0.2s; scroll-margin: 9rem 0 1rem; }}
@keyframes appear {{ from {{ opacity: 0; }} }}
:host(.wrong) .bk-input {{ border-color: #b3261e; box-shadow: 0 0 0 1px #b3261e; }}
:host(.upload) {{ max-width: 60rem; overflow-wrap: anywhere; }}
dialog.lost {{ max-width: min(30rem, 80vw); padding: 1.5rem; border: 0; border-radius: 6px; }}
dialog.lost::backdrop {{ background: #17465cd0; backdrop-filter: blur(8px) grayscale(1); }}
dialog.lost button {{ font: inherit; margin-top: 1rem; padding: 0.6rem 1.2rem; }}
.caption span {{ display: inline-block; vertical-align: bottom; max-width: calc(100% - 7em); overflow: hidden;
  text-overflow: ellipsis; }}
.caption {{ font-weight: 600; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }}
.hint {{ color: #5a6670; font-size: 1rem; }}
.coming {{ display: grid; place-items: center; height: 60vh; border-radius: 6px; background: #f4f6f8;
  color: #17465c; font-size: 1.4rem; }}
a.save {{ display: inline-block; padding: 0.6rem 1.2rem; border-radius: 4px; background: #1b7a43; color: white;
  text-decoration: none; }}
pre {{ background: #f4f6f8; padding: 10px; border-radius: 4px; font-size: 1rem; white-space: pre-wrap; margin: 0; }}
.sortable {{ border-collapse: collapse; width: 100%; font-size: 1rem; margin: 6px 0;
  font-variant-numeric: tabular-nums; }}
.sortable td, .sortable th {{ padding: 0.22rem 0.45rem; border-bottom: 1px solid #e3e6ea; text-align: left; }}
:host(.account) td, :host(.months) button {{ white-space: nowrap; }}
.sortable .number {{ text-align: right; }}
.sortable button {{ font: inherit; font-weight: 600; background: none; border: 0; padding: 0; cursor: pointer;
  text-align: inherit; }}
.sortable button::after {{ content: "\u00a0↕"; color: #8a949c; }}
[aria-sort=ascending] button::after {{ content: "\u00a0↑"; }}
[aria-sort=descending] button::after {{ content: "\u00a0↓"; }}
/* On a phone every row becomes a column, but for those of the classes `level` and `pairs`. */
@media {PHONE} {{
  html {{ font-size: 15px; }}
  :host(.bk-Row:not(.level)) {{ flex-wrap: wrap; }}
  :host(.bk-Row:not(.level)) > * {{ flex: 1 1 100% !important; min-width: 0 !important; }}
  :host(.bk-Row.pairs) > * {{ flex-basis: 40% !important; align-self: end; }}
  :host(.bk-Column), :host(.bk-Row) {{ min-width: 0 !important; max-width: 100%; }}
  :host(.page) {{ background: none !important; align-content: start; }}
  :host(.sidebar) {{ order: 1; background: #f4f6f8; margin-top: 1rem !important; }}
  :host(.header) {{ position: sticky !important; top: 0; z-index: 200; }}
  :host(.jobs) {{ flex: 0 1 58% !important; overflow: hidden; }}
  :host(.jobs) > :not(.doing), .motto {{ display: none; }}
  :host(.doing) {{ flex: 1 1 0 !important; font-size: 0.85rem; line-height: 1.1; }}
  :host([class*=HTML]) > div {{ max-width: 100%; overflow-x: auto; }}
  :host([class*=HTML]) > div:has(table) {{ background: linear-gradient(to left, white 2rem, #fff0 3rem) local,
    linear-gradient(to left, #17465c55, #fff0 1.2rem); }}
  .bk-header, .bk-headers-wrapper, .bk-btn-group {{ flex-wrap: wrap !important; }}
  .bk-tab {{ padding: 0.5rem 0.6rem !important; }}
  label {{ white-space: normal !important; }}
  .bk-input {{ font-size: 16px !important; }}
  .sortable td {{ white-space: nowrap; }}
  pre {{ overflow-wrap: anywhere; }}
}}
"""
# Tabs that are out of view would otherwise keep the page as long as the longest of them.
_TABS_CSS = ':host > [style*="visibility: hidden"] { max-height: 0; min-height: 0; overflow: hidden }'

# Empty cells go last in both directions.
_SORT = """
const head = this.parentNode, body = head.closest('table').tBodies[0];
const sign = head.ariaSort === 'ascending' ? -1 : 1, text = row => row.cells[head.cellIndex].textContent;
const order = head.className === 'number' ? (a, b) => a - b : (a, b) => a.localeCompare(b);
for (const other of head.parentNode.cells) other.ariaSort = null;
head.ariaSort = sign > 0 ? 'ascending' : 'descending';
body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * order(text(a), text(b))));
"""


# Panel's layouts and widgets, as wide as their place.
column = partial(pn.Column, sizing_mode="stretch_width")
row = partial(pn.Row, sizing_mode="stretch_width")
tabs = partial(pn.Tabs, sizing_mode="stretch_width", stylesheets=[_TABS_CSS])
menu = partial(pn.widgets.Select, sizing_mode="stretch_width")
box = partial(pn.widgets.TextInput, sizing_mode="stretch_width")
button = partial(pn.widgets.Button, sizing_mode="stretch_width")
# A row that goes on below when its parts, each of the width that its `flex` asks for, no longer fit.
wrapping = partial(row, styles={"flex-wrap": "wrap"})
# A pane of HTML in which users' words have been escaped already.
html = partial(pn.pane.HTML, sizing_mode="stretch_width", margin=(0, 10), disable_math=True)


def flex(share: str) -> dict[str, str]:
    """The styles of a part that takes this share of its row, however wide its content."""
    return {"flex": share, "min-width": "0"}


def page_language() -> str:
    """For the `lang` of a page."""
    return {"pt": "pt-BR"}.get(language(), language())


def hint(sentences: str) -> str:
    return f'<p class="hint">{escape(translated(sentences), quote=False)}</p>'


def megabytes(size: int) -> str:
    return f'<span class="hint">{max(size / 1e6, 0.1):.1f} MB</span>'


def uploader_css() -> str:
    """For the upload box. Panel gives no way to set its words, and its own list calls refused files complete."""
    words = _("Drop files here, or click to choose")
    return (
        ".filepond--root { height: 76px !important; margin-bottom: 0; overflow: hidden }"
        ".filepond--list-scroller, .filepond--assistant { display: none }"
        ".filepond--drop-label label { font-size: 0 !important }"
        f".filepond--drop-label label::after {{ font-size: 1rem; content: '{words}' }}"
    )


def sortable(rows: pd.DataFrame) -> str:
    """A table that a click on a heading sorts. It is plain HTML, so it shows at once even on a busy page."""
    sides = [' class="number"' if pd.api.types.is_numeric_dtype(kind) else "" for kind in rows.dtypes]
    head = "".join(
        f'<th{side}><button onclick="{escape(_SORT)}">{escape(str(name))}</button></th>'
        for name, side in zip(rows.columns, sides, strict=True)
    )

    def decimals(values: pd.Series) -> int:
        """As many as the longest needs, so that the points stand in line."""
        numbers = (value for value in values if isinstance(value, float))
        return max((len(f"{value:.4f}".rstrip("0").partition(".")[2]) for value in numbers), default=0)

    places = [decimals(values) for _, values in rows.items()]

    def cell(value: object, side: str, digits: int) -> str:
        text = f"{value:z.{digits}f}" if isinstance(value, float) else str(value)
        return f"<td{side}>{'' if pd.isna(value) is True else escape(text)}</td>"

    cells = ("".join(map(cell, values, sides, places)) for values in rows.itertuples(index=False))
    body = "".join(f"<tr>{line}</tr>" for line in cells)
    return f'<table class="sortable"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def show(block: Block) -> pn.viewable.Viewable:
    if isinstance(block, str):
        return html(block)
    if isinstance(block, Table):
        return html(sortable(in_words(block.rows)), css_classes=[block.name])
    return chart_row(block)
