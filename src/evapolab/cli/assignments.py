"""`evapolab assignments`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument

from evapolab._messages import Message, language
from evapolab.cli.speaking import say
from evapolab.errors import InputError
from evapolab.inputs.files.writing import write_missing


def assignments(
    folder: Annotated[Path, Argument(help="Where the teacher's copy goes. It holds the answers.")],
) -> None:
    """Write six assignments, to be marked with nbgrader."""
    if not find_spec("nbgrader"):
        install = 'python -m pip install "nbgrader>=0.9.6,<0.10"'
        raise InputError("Marking needs nbgrader. Install it with: {command}", command=install)
    from evapolab.assignments.writing import NAMES, course_files

    count = write_missing(folder, course_files(folder, language()))
    say(
        Message(
            "Wrote {count} new files in {folder}. It holds the answers: keep it to yourself.",
            count=count,
            folder=folder,
        ),
        Message(
            "Next, go into that folder, list the class in students.csv, and make the students' first notebook:"
        ),
        f"  python -m nbgrader generate_assignment {NAMES[0]}",
        Message("Hand out only what appears in the folder release. The other steps are in docs/teaching.md."),
    )
