"""Bring the Portuguese catalogue up to date with the source: `python tools/catalogue.py`.

Babel extracts the templates of messages and errors. To them come the words that settings, layers, land-cover classes
and commands declare.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from evapolab._messages import BLANK, CATALOGUES
from evapolab.analysis.towers.closure import Closure
from evapolab.analysis.towers.comparison import Sampling
from evapolab.cli import with_help
from evapolab.inputs.scenes.legends import NAMED
from evapolab.model.method.wiring import LAYERS
from evapolab.model.settings.declarations import declarations_of
from evapolab.model.settings.fields import Settings

SOURCE = Path(__file__).resolve().parents[1] / "src" / "evapolab"
_WORDS = r"\b(with|else|at|on|held|from|and|the|of|over)\b"


def markers() -> set[str]:
    """What is called with a template: the two errors' subclasses too, and three methods of a `Table`."""
    source = "".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*.py"))
    errors = {"InputError", "CalibrationError"}
    while more := set(re.findall(rf"class (\w+)\((?:{'|'.join(errors)})\)", source)) - errors:
        errors |= more
    return {"_", "Message", "Doubt", "note", "doubt", "refusal", *errors}


def _declared() -> Iterator[tuple[str, str]]:
    for model in (Settings, Sampling, Closure):
        for one in declarations_of(model).values():
            choices = (choice.replace("_", " ") for choice in one.choices)
            yield from ((word, "settings") for word in (one.label, one.help, one.none, *choices) if word)
    for layer in LAYERS.values():
        worded = (word for word in (layer.symbol, layer.unit) if re.search("[a-z]{3}", word))
        yield from ((word, "layers") for word in (layer.title, *worded))
    yield from ((entry.name, "layers") for legend in NAMED.values() for entry in legend.values())
    helps: list[str] = []
    with_help(lambda text: helps.append(text) or text)
    yield from ((text, "cli/help") for text in helps)


def _extracted(*called: str) -> Iterator[tuple[str, str]]:
    for file, _line, template, *_ in extract_from_dir(SOURCE, keywords=dict.fromkeys(called, (1,))):
        yield str(template), Path(file).as_posix()


def messages() -> dict[str, str]:
    """Every template that has words, with where it first stands."""
    formulas = (found for found in _extracted("equation") if re.search(_WORDS, found[0]))
    first: dict[str, str] = {}
    for template, place in (*_declared(), *_extracted(*markers()), *formulas):
        if re.search("[A-Za-z]", BLANK.sub("", template)):
            first.setdefault(template, place)
    return first


def update(path: Path) -> int:
    """Keep the translations whose English is unchanged, and count the messages that have none."""
    with path.open("rb") as file:
        old = read_po(file)
    new = Catalog(
        locale=old.locale, header_comment=old.header_comment, project="evapolab", fuzzy=False, charset="utf-8"
    )
    new.mime_headers = old.mime_headers
    for message, place in messages().items():
        new.add(message, old[message].string if message in old else "", locations=[(place, 0)]).flags.clear()
    with path.open("wb") as file:
        write_po(file, new, width=0, include_lineno=False)
    return sum(not message.string for message in new if message.id)


if __name__ == "__main__":
    for catalogue in CATALOGUES.values():
        print(f"{update(catalogue)} messages have no translation in {catalogue}")
