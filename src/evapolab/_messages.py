"""Labels, notes and errors as values: English strings that remember the template they were made from.

Make a `Message` where the words arise, and pass it on whole. Where it is shown, `translated` looks its template up
in the catalogue. `_` does both at once. `str`, an f-string or `str.join` gives plain text, which stays English: put one
message into another as a value, or use `joined`.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Self, TypeAlias, TypedDict

CATALOGUES = {"pt": Path(__file__).parent / "locale" / "pt_BR" / "LC_MESSAGES" / "evapolab.po"}
BLANK = re.compile(r"\{((\w+)(!r)?(?::([^{}]*))?)\}")
_NO_VALUE = object()

_current = "en"


def language() -> str:
    return _current


def speak(code: str) -> None:
    """`set_language`, for a code that is known."""
    global _current
    _current = code


@cache
def _catalogue(code: str) -> Mapping[str, str]:
    if code not in CATALOGUES:
        return {}
    from babel.messages.pofile import read_po

    with CATALOGUES[code].open("rb") as file:
        return {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string and not m.fuzzy}


def _filled(template: str, values: Mapping[str, str]) -> str:
    return BLANK.sub(lambda blank: values.get(blank[1], blank[0]), template) if values else template


def text_of(thing: object) -> str:
    """`str(thing)`, but a message stays one, also where it is all that an error or a warning says."""
    if isinstance(thing, BaseException) and len(thing.args) == 1 and isinstance(thing.args[0], Message):
        return thing.args[0]
    return thing if isinstance(thing, Message) else str(thing)


class Message(str):
    """A template whose {blanks} take the keywords, as in `str.format`. Other braces are text.

    A value that is a message is translated with it. Any other, such as a user's name for something, stays as it is.

    >>> note = Message("{share:.0%} of {scene} is cloud.", share=0.4, scene="LC08")
    >>> note, note.template, note.doubts
    ('40% of LC08 is cloud.', '{share:.0%} of {scene} is cloud.', False)
    """

    template: str
    values: Mapping[str, str]  # the text of each blank, by what stands between its braces
    doubts = False

    def __new__(cls, template: str, /, **values: object) -> Self:
        if isinstance(template, Message) and not values:
            return cls.of(template.template, template.values) if cls is not Message else template  # type: ignore[return-value]
        shown = {}
        for blank, name, quoted, form in BLANK.findall(template) if values else ():
            if name in values:
                value = repr(values[name]) if quoted else values[name]
                shown[blank] = format(value, form) if form else text_of(value)
        return cls.of(template, shown)

    @classmethod
    def of(cls, template: str, values: Mapping[str, str]) -> Self:
        """From the text of each blank."""
        made = str.__new__(cls, _filled(template, values))
        made.template, made.values = str(template), values
        return made

    def __reduce__(self) -> tuple[object, ...]:
        return self.of, (self.template, self.values)

    def __add__(self, other: str) -> "Message":
        return joined([self, other], "") if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return joined([other, self], "") if isinstance(other, str) else NotImplemented


class Doubt(Message):
    """A note that a result may be wrong. A plain `Message` only informs."""

    doubts = True


class Arg(Message):
    """An argument or a setting that a cure names. It reads as Python; the command line and forms reword it.

    >>> Arg("wind_height"), Arg("overwrite", True), Arg("columns", {"time": "HEADER"})
    ('wind_height', 'overwrite=True', 'columns={"time": "HEADER"}')
    """

    name: str
    given: tuple[object, ...]  # its value, as JSON can hold it, if the cure has one

    def __new__(cls, name: str, value: object = _NO_VALUE) -> Self:
        given = () if value is _NO_VALUE else (value,)
        spelled = (
            json.dumps(v, ensure_ascii=False) if isinstance(v, str | list | dict) else repr(v) for v in given
        )
        made = cls.of("=".join([name, *spelled]), {})
        made.name, made.given = name, given
        return made

    def __reduce__(self) -> tuple[object, ...]:
        return Arg, (self.name, *self.given)


def joined(parts: Iterable[str], between: str = " ") -> Message:
    """`between.join` of the parts that are not empty, as one message. It doubts if any of them does."""
    kept = {str(number): part for number, part in enumerate(filter(None, parts))}
    kind = Doubt if any(isinstance(part, Doubt) for part in kept.values()) else Message
    return kind.of("{_}".join(f"{{{number}}}" for number in kept), kept | {"_": between})


def flagged(name: str, simulated: bool) -> str:
    """A name, with the word that goes wherever simulated data shows."""
    return Message("{name} (simulated)", name=name) if simulated else name


Wording: TypeAlias = Callable[[Arg], str]


def translated(text: str, wording: Wording = str) -> str:
    """Plain text in the present language. `wording` says how an argument is given where this is shown."""
    if isinstance(text, Arg):
        return str(wording(text))
    if not isinstance(text, Message):
        return _catalogue(_current).get(text, text)
    values = {
        blank: translated(value, wording) if isinstance(value, Message) else value
        for blank, value in text.values.items()
    }
    return _filled(_catalogue(_current).get(text.template, text.template), values)


def _(template: str, /, **values: object) -> str:
    """A label in the present language."""
    return translated(Message(template, **values))


class MessageRecord(TypedDict, total=False):
    """A message as JSON: either of its first two keys, and what goes with it."""

    template: str
    argument: str
    values: Mapping[str, "str | MessageRecord"]
    given: list[object]
    doubts: bool


def to_record(text: str) -> "str | MessageRecord":
    if isinstance(text, Arg):
        return {"argument": text.name, "given": list(text.given)}
    if not isinstance(text, Message):
        return text
    values = {blank: to_record(value) for blank, value in text.values.items()}
    return {"template": text.template, "values": values, "doubts": text.doubts}


def from_record(record: "str | MessageRecord") -> str:
    if isinstance(record, str):
        return record
    if "argument" in record:
        return Arg(record["argument"], *record["given"])
    values = {blank: from_record(value) for blank, value in record["values"].items()}
    return (Doubt if record["doubts"] else Message).of(record["template"], values)
