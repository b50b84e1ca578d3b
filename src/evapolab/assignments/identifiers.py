"""Who a student is."""

import csv
import re
import unicodedata
from pathlib import Path

from evapolab.errors import InputError
from evapolab.inputs.files.text import as_text

SUBMITTER = "EVAPOLAB_SUBMITTER"  # holds nbgrader's id of the student while their notebook is autograded
_NAME = {"name", "nome", "fullname", "nomecompleto", "student", "aluno"}
_HEADERS = {"id", "identifier", "identificador", "matricula", *_NAME}


def canonical(identifier: object) -> str:
    """Without what people type in different ways: case, accents, spaces, punctuation and leading zeros.

    >>> canonical(" 0021.045-X "), canonical("João")
    ('21045x', 'joao')
    """
    plain = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", str(identifier).casefold())))
    return plain.lstrip("0") or plain[:1]


def read_students(path: Path) -> dict[str, str]:
    """Names by identifier. Titles and a header may stand above them."""
    text = as_text(path.read_bytes()) if path.is_file() else ""
    lines = csv.reader(text.splitlines(), delimiter=max(";\t,", key=text.count), skipinitialspace=True)
    rows = [[*map(str.strip, row), ""] for row in lines if canonical("".join(row))]
    students, taken = {}, {""}
    headers = (n for n, row in enumerate(rows, 1) if _HEADERS & {*map(canonical, row[:2])})
    start = next(headers, 0)
    order = slice(1, None, -1) if start and canonical(rows[start - 1][0]) in _NAME else slice(2)
    for identifier, name in (row[order] for row in rows[start:]):
        # It names a folder, and two that are typed alike would draw the same pixels.
        if not re.fullmatch(r"\w+([-.@]\w+)*", identifier) or canonical(identifier) in taken:
            raise InputError(
                "In {file}, a line starts with {start!r}. Each must start with an identifier of its own, with no "
                "spaces or slashes, and then give the name.",
                file=path.name,
                start=identifier,
            )
        students[identifier] = name
        taken.add(canonical(identifier))
    if not students:
        raise InputError(
            "{file} lists no students. Under its header, give each one's identifier and name.", file=path.name
        )
    return students
