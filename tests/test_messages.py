"""Messages as values, and that all of the source's sentences are messages with a translation."""

import ast
import json
import pickle
import re

import pytest
from babel.messages.pofile import read_po
from catalogue import SOURCE, markers, messages

from evapolab._messages import (
    BLANK,
    CATALOGUES,
    Arg,
    Doubt,
    Message,
    from_record,
    joined,
    to_record,
    translated,
)
from evapolab.errors import InputError

# Their sentences are declared for the catalogue, or are for those who change the wiring.
UNMARKED = ("model/settings/fields.py", "model/engine/checking.py", "model/engine/cells.py")
DECLARING = ("equation", "setting", "Option", "Argument", "_station", "_address")
SENTENCE = re.compile(r"[a-z{}] [a-z]+ .*[\w)'{}][.?](\s|$)")
CODE = re.compile(r"</|=>|\\[a-z(]|\(\?")


@pytest.fixture(scope="module")
def templates():
    return messages()


@pytest.fixture(scope="module")
def catalogue():
    with CATALOGUES["pt"].open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id and not message.fuzzy}


def test_every_template_has_its_portuguese(templates, catalogue):
    """If this fails, run `python tools/catalogue.py` and fill in the empty translations."""
    assert [english for english in templates if not catalogue.get(english)] == []
    assert catalogue.keys() - templates.keys() == set()


def test_translations_keep_the_blanks_numbers_and_names(catalogue):
    def kept(text):
        plain = re.sub(r"(?<=\d),(?=\d{3})", "", BLANK.sub("", text))
        names = re.findall(r"\d+(?:\.\d+)?|\b[a-z]+_[a-z_0-9]+|--[a-z-]+", plain)
        return set(BLANK.findall(text)), sorted(names)

    assert [english for english, text in catalogue.items() if text and kept(english) != kept(text)] == []


def text_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) if isinstance(part, ast.Constant) else "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def faults(node, called, templates):
    children = list(ast.iter_child_nodes(node))
    function = getattr(node, "func", None)
    of_table = isinstance(function, ast.Attribute) and ast.unparse(function.value) == "table"
    name = function.attr if of_table else getattr(function, "id", "")
    if name in DECLARING or (isinstance(node, ast.Expr) and text_of(node.value)):
        return
    if name in called and node.args and (template := text_of(node.args[0])):
        children.remove(node.args[0])
        given = {keyword.arg for keyword in node.keywords}
        if of_table and "{table}" in template:
            given.add("table")
        if isinstance(node.args[0], ast.JoinedStr):
            yield node.lineno, "an f-string is no template"
        elif None not in given and given != {blank[1] for blank in BLANK.findall(template)}:
            yield node.lineno, "the blanks are not the keywords"
        elif re.search("[A-Za-z]", BLANK.sub("", template)) and template not in templates:
            yield node.lineno, "Babel misses a message this deep in another: give it a name first"
    elif SENTENCE.search(text := text_of(node)) and not CODE.search(text):
        yield node.lineno, "this sentence is no Message"
        return
    for child in children:
        yield from faults(child, called, templates)


def test_every_sentence_in_the_source_is_a_sound_message(templates):
    called = markers()
    found = [
        f"{name}:{line}: {fault}"
        for path in sorted(SOURCE.rglob("*.py"))
        if (name := path.relative_to(SOURCE).as_posix()) not in UNMARKED
        for line, fault in faults(ast.parse(path.read_bytes()), called, templates)
    ]
    assert not found, "\n".join(found)


def test_values_are_text_and_never_templates():
    note = Message("{name!r} has {share:.1f} of {other}, as in {'a': 1}.", name="{other}", share=2, other="x")
    assert note == translated(note) == "'{other}' has 2.0 of x, as in {'a': 1}."
    assert Message("{name}") == "{name}" and type(str(note)) is str
    assert str(InputError(ValueError("{x}"))) == "{x}"


def test_a_message_stays_one_in_errors_sums_pickles_and_records():
    doubt = Doubt("Give {clock}.", clock=Arg("timezone", "UTC-3"))
    both = joined([Message("It failed ({error}).", error=InputError("No {what}.", what="rain")), "", doubt])
    assert both == 'It failed (No rain.). Give timezone="UTC-3".'
    copies = (
        str(pickle.loads(pickle.dumps(InputError(both)))),
        from_record(json.loads(json.dumps(to_record(both)))),
        "" + both + "",
    )
    for copy in copies:
        assert copy == both and copy.doubts and not Message("Fine.").doubts
        assert translated(copy, lambda arg: f"--{arg.name} {arg.given[0]}").endswith("Give --timezone UTC-3.")
