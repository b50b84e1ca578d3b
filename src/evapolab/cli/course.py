"""`evapolab lab`."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from evapolab._locations import IN_CHECKOUT, NOTEBOOKS
from evapolab.errors import InputError


def copy_course(folder: Path) -> int:
    """Copy the lessons that are not in the folder yet, and count them. A student's edits are never touched."""
    missing = [path for path in NOTEBOOKS.glob("*.*") if path.is_file() and not (folder / path.name).exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in missing:
            shutil.copyfile(path, folder / path.name)
    except OSError as error:
        raise InputError(f"Could not copy the course to {folder} ({error}). Name another folder.") from error
    return len(missing)


def lab(
    folder: Annotated[Path | None, Argument(help="Where your copy lives. Default: evapolab-course.")] = None,
    port: Annotated[int | None, Option(help="Port to listen on.")] = None,
    browser: Annotated[bool, Option(help="Open it in the browser.")] = True,
) -> None:
    """Open the course in JupyterLab."""
    folder = folder or (NOTEBOOKS if IN_CHECKOUT else Path("evapolab-course"))
    if copied := copy_course(folder):
        print(f"Copied {copied} files of the course to {folder}", flush=True)
    first = min(NOTEBOOKS.glob("*.ipynb")).name
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{first}", "--allow-root"]
    command += [f"--port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
    with subprocess.Popen(command, cwd=folder) as server:
        while True:
            try:
                raise Exit(server.wait())
            except KeyboardInterrupt:  # JupyterLab gets it too, and asks before it stops
                continue
