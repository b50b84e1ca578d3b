"""Who a student is."""

import re
import unicodedata
from pathlib import Path

from evapolab.errors import InputError
from evapolab.inputs.files.text import as_text

SUBMITTER = "EVAPOLAB_SUBMITTER"  # holds nbgrader's id of the student while their notebook is autograded


def canonical(identifier: object) -> str:
    """Without what people type in different ways: case, accents, spaces, punctuation and leading zeros.

    >>> canonical(" 0021.045-X "), canonical("João")
    ('21045x', 'joao')
    """
    plain = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", str(identifier).casefold())))
    return plain.lstrip("0") or plain[:1]


def read_students(path: Path) -> dict[str, str]:
    """Names by identifier, from a header and then a line for each student."""
    lines = as_text(path.read_bytes()).splitlines() if path.is_file() else []
    students: dict[str, str] = {}
    for line in [line for line in lines if canonical(line)][1:]:
        identifier, name, *_rest = (part.strip().strip('"') for part in re.split("[,;\t]", line + ","))
        # It names a folder, and two that are typed alike would draw the same pixels.
        if not re.fullmatch(r"\w+([-.@]\w+)*", identifier) or canonical(identifier) in map(
            canonical, students
        ):
            raise InputError(
                "In {file}, the line {line!r} must start with an identifier of its own, with no spaces or slashes.",
                file=path.name,
                line=line,
            )
        students[identifier] = name
    if not students:
        raise InputError(
            "{file} lists no students. Under its header, give each one's identifier and name.", file=path.name
        )
    return students
