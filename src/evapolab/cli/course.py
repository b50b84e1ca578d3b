"""`evapolab lab`."""

import json
import os
import signal
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from evapolab._locations import IN_CHECKOUT, NOTEBOOKS
from evapolab._messages import CATALOGUES, Message, language
from evapolab.cli.speaking import say
from evapolab.errors import InputError
from evapolab.inputs.files.writing import write_missing


def _content(file: Path, solutions: bool) -> bytes:
    if solutions or file.suffix != ".ipynb":
        return file.read_bytes()
    notebook = json.loads(file.read_bytes())
    notebook["cells"] = [c for c in notebook["cells"] if "solution" not in c["metadata"].get("tags", ())]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def copy_course(folder: Path, solutions: bool = True, edition: Path = NOTEBOOKS) -> int:
    """Copy the lessons and figures that are not in the folder yet, and count them."""
    files = [*edition.glob("*.ipynb"), *edition.glob("figures/**/*.svg"), *edition.glob("studies/*.ipynb")]
    return write_missing(folder, ((file.relative_to(NOTEBOOKS), _content(file, solutions)) for file in files))


def _refuse_solutions_in(folder: Path) -> None:
    """Lessons that are there already, in any language, would stay and be handed out with their solutions."""
    for lesson in sorted(folder.rglob("*.ipynb")):
        if lesson.is_file() and b"<summary>Sol" in lesson.read_bytes():
            raise InputError(
                "{lesson} has its solutions, and lessons are never written over. "
                "Name a new folder, as in: evapolab lab handout --no-solutions",
                lesson=lesson,
            )


def _serve(folder: Path, arguments: list[str]) -> None:
    """JupyterLab runs in this very process, so whatever ends the command ends it too, on any system."""
    from jupyterlab.labapp import LabApp

    # JupyterLab stops its kernels on SIGTERM. A closed terminal should do the same, except under nohup.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    os.chdir(folder)
    LabApp.launch_instance(arguments)


def lab(
    folder: Annotated[Path | None, Argument(help="Where your copy lives. Default: evapolab-course.")] = None,
    port: Annotated[int | None, Option(help="Port to listen on.")] = None,
    browser: Annotated[bool, Option(help="Open it in the browser.")] = True,
    solutions: Annotated[
        bool, Option(help="Keep the worked solutions in the lessons that are copied.")
    ] = True,
) -> None:
    """Open the course in JupyterLab."""
    inner = language() if language() in CATALOGUES else ""  # an edition's own folder
    folder = folder or (NOTEBOOKS if IN_CHECKOUT and solutions else Path("evapolab-course"))
    if not solutions:
        _refuse_solutions_in(folder)
    if copied := copy_course(folder, solutions, NOTEBOOKS / inner):
        say(Message("Copied {count} files of the course to {folder}", count=copied, folder=folder / inner))
    first = min(NOTEBOOKS.glob("*.ipynb")).name
    command = [f"--LabApp.default_url=/lab/tree/{first}", "--allow-root"]
    if port is not None:
        command.append(f"--port={port}")
    if not browser:
        command.append("--no-browser")
    if inner:  # JupyterLab's own menus, unless the user has chosen a language for them
        command.append(f"--LabApp.app_settings_dir={CATALOGUES[inner].parents[1] / 'jupyterlab'}")
    _serve(folder / inner, command)
