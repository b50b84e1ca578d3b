"""The dashboard's style, and blocks as Panel objects."""

from typing import Any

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
"""


def html(text: str = "", **options: Any) -> pn.pane.HTML:
    """A pane of HTML in which users' words have been escaped already."""
    return pn.pane.HTML(
        text, **{"sizing_mode": "stretch_width", "margin": (0, 10), "disable_math": True} | options
    )


def row_of(figures: list[Any]) -> pn.Row:
    return pn.Row(*(pn.pane.Bokeh(figure, margin=(0, 4)) for figure in figures))


def show(block: Block) -> Any:
    if isinstance(block, str):
        return html(block)
    if isinstance(block, Table):
        numbers = block.rows.select_dtypes("number").columns
        return pn.widgets.Tabulator(
            block.rows, disabled=True, show_index=False, selectable=False, theme="simple", pagination=None,
            formatters=dict.fromkeys(block.rows.columns, {"type": "plaintext"}),  # noqa: RUF024
            text_align=dict.fromkeys(numbers, "right"), stylesheets=[".tabulator { font-size: 12.5px; }"],
            layout="fit_data_table", css_classes=[block.name], max_width=1020,
        )  # fmt: skip
    return row_of(block)
