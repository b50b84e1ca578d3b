"""How an object shows itself in a notebook: a title, a few facts, and its notes."""

from collections.abc import Mapping, Sequence
from html import escape

from evapolab._messages import translated

# Text takes the page's colour and the lines are a see-through grey, so a card suits light and dark themes.
_CARD = (
    "display:inline-block;max-width:52em;padding:.6em .9em;line-height:1.45;text-align:left;"
    "border:1px solid rgba(128,128,128,.45);border-radius:6px;overflow-wrap:anywhere"
)
_FACTS = "display:grid;grid-template-columns:max-content 1fr;gap:.1em 1.2em;margin-top:.4em"
_NOTES = "margin:.5em 0 0;padding:.5em 0 0 1.2em;border-top:1px solid rgba(128,128,128,.45)"


def _shown(text: str) -> str:
    return escape(translated(text))


def card(title: str, facts: Mapping[str, str], notes: Sequence[str] = ()) -> str:
    """HTML for `_repr_html_`. All text is escaped, its line breaks are kept, and empty facts are left out."""
    rows = "".join(
        f'<div style="opacity:.7">{_shown(label)}</div><div style="white-space:pre-line">{_shown(text)}</div>'
        for label, text in facts.items()
        if text
    )
    items = "".join(f"<li>{_shown(note)}</li>" for note in notes)
    listed = f'<ul style="{_NOTES}">{items}</ul>' if items else ""
    # The two classes keep MathJax 2 and 3 from reading a pair of dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="{_CARD}">'
        f'<strong>{_shown(title)}</strong><div style="{_FACTS}">{rows}</div>{listed}</div>'
    )
