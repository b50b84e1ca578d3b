"""Makes a course for nbgrader from the assignments' sources.

An assignment has one file of code, cut into cells by `# %% name`, and one of text for each language. The text places
the cells, by lines such as `<!-- name -->`. Those may also name a part of the files that all assignments share.
"""

import os
import re
import secrets
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from textwrap import indent

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from evapolab._locations import IN_CHECKOUT, NOTEBOOKS
from evapolab._messages import _
from evapolab.errors import InputError

SOURCES = NOTEBOOKS.with_name("assignments" if IN_CHECKOUT else "_assignments")
NAMES = tuple(sorted(path.stem for path in SOURCES.glob("[0-9]*.py")))
_PLACE, _CELL = r"(?m)^<!-- (\w+) -->$", r"(?m)^# %% (\w+)$"
_WRITTEN_POINTS = 2
_KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


def _parts(file: str, marker: str) -> list[tuple[str, str]]:
    """Each marker's name and what follows it. What comes before the first has no name."""
    pieces = ["", *re.split(marker, (SOURCES / file).read_text(encoding="utf-8"))]
    return [(name, text.strip()) for name, text in zip(pieces[::2], pieces[1::2], strict=True)]


def _role(name: str, solution: bool = False, points: float = 0) -> dict[str, object]:
    role = {
        "schema_version": 3,
        "grade_id": name,
        "solution": solution,
        "locked": not solution,
        "task": False,
    }
    return {"nbgrader": role | {"grade": bool(points)} | ({"points": points} if points else {})}


def _enclosed(hidden: re.Match[str]) -> str:
    """In a function, so that a test's names do not replace the student's own, such as a helper called `stable`."""
    body = hidden[0].replace("\ntask.mark", "\nreturn task.mark").replace("\n\n\n", "\n\n")
    return f"def hidden_test():\n{indent(body, '    ')}\n\nhidden_test()\n"


def _code_cells(name: str, code: dict[str, str]) -> Iterator[NotebookNode]:
    if name in ("identifier", "numbers"):
        yield new_code_cell(code[name], metadata={"deletable": False})
    else:
        yield new_code_cell(code[name], metadata=_role(name, solution="BEGIN SOLUTION" in code[name]))
    if name == "numbers":
        asked = re.findall(r"(\w+)=\(", code["numbers_test"].partition("BEGIN HIDDEN")[0])
        blanks = "\n".join(["%%answers", *(f"{one} = " for one in asked)])
        yield new_code_cell(blanks, metadata={"deletable": False})
    if test := code.get(f"{name}_test"):
        points = float(re.findall(r"points=([\d.]+)", test)[0])
        test = re.sub(r"(?s)(?<=# BEGIN HIDDEN TESTS\n).*(?=# END HIDDEN)", _enclosed, test)
        yield new_code_cell(test, metadata=_role(f"{name}_test", points=points))


def notebook(assignment: str, language: str, secret: str) -> NotebookNode:
    """The teacher's copy. Its seed tells nothing of the secret, and so nothing of later assignments."""
    seed = sha256(f"{secret} {assignment}".encode()).hexdigest()[:8]
    code = dict(_parts("shared.py", _CELL) + _parts(f"{assignment}.py", _CELL))
    code["setup"] = (
        code["setup"].replace("ASSIGNMENT", assignment).replace("SEED", seed).replace("LANGUAGE", language)
    )
    shared, cells = dict(_parts(f"shared.{language}.md", _PLACE)), []
    code["numbers"] = f"{shared.pop('calculations')}\n{code['numbers']}"
    for name, text in _parts(f"{assignment}.{language}.md", _PLACE):
        if name and name in shared:
            cells.append(new_markdown_cell(shared[name]))
        if name and name in code:
            cells += _code_cells(name, code)
        if name == "guide":
            cells.append(new_markdown_cell(text, metadata=_role("written", True, _WRITTEN_POINTS)))
        elif text:
            cells.append(new_markdown_cell(text))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def _secret_of(config: Path, language: str) -> str:
    """A course keeps its secret, so that a notebook written again draws the pixels that were handed out."""
    if not os.path.lexists(config):
        return secrets.token_hex(8)
    if found := re.search(
        rf'(?s)language="{language}".*: ([0-9a-f]{{16}})', config.read_bytes().decode("latin-1")
    ):
        return found[1]
    raise InputError(
        "{folder} holds another course, or one in another language. Name a new folder.", folder=config.parent
    )


def course_files(folder: Path, language: str) -> Iterator[tuple[Path, bytes]]:
    """The name and content of each file of the course in this folder. Its empty folders are made on the way."""
    config = Path("nbgrader_config.py")
    secret, settings = _secret_of(folder / config, language), (SOURCES / config).read_text(encoding="utf-8")
    yield config, settings.replace("LANGUAGE", language).replace("SECRET", secret).encode()
    yield Path("students.csv"), f"{_('Identifier')},{_('Name')}\n".encode()
    for name in NAMES:
        (folder / "downloaded" / name / "archive").mkdir(parents=True, exist_ok=True)
        text = nbformat.writes(notebook(name, language, secret))
        yield Path("source", name, f"{name}.ipynb"), text.encode()
