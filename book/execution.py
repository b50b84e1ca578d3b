"""Run notebooks two at a time, and keep their outputs for the next build."""

import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

import evapolab
from evapolab._locations import cache
from evapolab.samples.catalogue import listings

from book import BOOK, ROOT

PACKAGE = Path(evapolab.__file__).resolve().parent
# traitlets looks Jupyter's classes up at their first use, which two threads must not do at once.
_STARTING = Lock()
Outputs = list[list[NotebookNode]]
"""For each code cell, what it showed."""


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _surroundings() -> str:
    """A digest of all that outputs depend on, apart from a notebook's own code."""
    files = [path for path in sorted(PACKAGE.rglob("*")) if path.is_file() and path.suffix != ".pyc"]
    digest = hashlib.sha256()
    for path in (*files, BOOK / "execution.py", BOOK / "stills.py"):
        digest.update(path.read_bytes())
    installed = sorted({f"{package.name} {package.version}" for package in distributions()})
    at_hand = [name for name, sample in listings().items() if sample.at_hand]
    digest.update(repr((installed, at_hand)).encode())
    return digest.hexdigest()


def _is_for_jupyter(output: NotebookNode) -> bool:
    """Scripts that start Bokeh, which the book loads once, and the notice that an explorer needs a kernel."""
    data = output.get("data", {})
    if output.output_type == "stream":
        return False
    markup = data.get("text/html", "")
    return (
        not data
        or any("javascript" in kind or "holoviews" in kind for kind in data)
        or "jupyter-widgets-disconnected" in markup
        or markup.lstrip().startswith('<script type="esms-options">')
    )


def _without_places(text: str, scratch: Path) -> str:
    """JSON text in which this computer's folders have the names that any reader's might."""
    places = {
        scratch: ".",
        cache().resolve(): "~/.cache/evapolab",
        cache(): "~/.cache/evapolab",
        Path(sys.prefix): ".venv",
        PACKAGE.parents[1]: "evapolab",
        ROOT: "evapolab",
    }
    for place in sorted(filter(Path.is_absolute, places), key=lambda place: -len(str(place))):
        whole = rf"(?:(?<![\w/+])|(?<=\\n)){re.escape(json.dumps(str(place))[1:-1])}(?![\w-])"
        text = re.sub(whole, places[place], text)
    return text


def run(notebook: NotebookNode) -> Outputs:
    """Run the code in an empty folder, with this Python. The first error of a cell is raised."""
    first = nbformat.v4.new_code_cell("%load_ext book.stills")
    cells = [nbformat.v4.new_code_cell(cell.source) for cell in _code(notebook)]
    with TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), str(ROOT)]),
            "EVAPOLAB_RUNS": str(scratch / "evapolab-runs"),
            "IPYTHONDIR": str(scratch / ".ipython"),
            "TMPDIR": str(scratch),
            "OMP_NUM_THREADS": "1",
        }
        with _STARTING:
            kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
            if os.name == "posix":  # another process could choose the same port
                kernel.transport, kernel.ip = "ipc", str(scratch / "kernel")
            client = NotebookClient(
                nbformat.v4.new_notebook(cells=[first, *cells]),
                km=kernel,
                timeout=900,
                startup_timeout=300,
                coalesce_streams=True,
                store_widget_state=False,
            )
            client.start_new_kernel(cwd=str(scratch), env=environment)
            client.start_new_kernel_client()
        client.execute(cleanup_kc=True)
    shown = [[output for output in cell.outputs if not _is_for_jupyter(output)] for cell in cells]
    return nbformat.from_dict(json.loads(_without_places(json.dumps(shown), scratch)))


def fill(notebooks: Mapping[str, NotebookNode], chosen: Collection[str], folder: Path) -> list[str]:
    """Give notebooks the outputs kept in `folder`, after running the chosen ones that have none. Returns errors."""
    folder.mkdir(parents=True, exist_ok=True)
    surroundings = _surroundings()

    def kept(notebook: NotebookNode) -> Path:
        code = repr([surroundings, *(cell.source for cell in _code(notebook))])
        return folder / f"{hashlib.sha256(code.encode()).hexdigest()[:24]}.json"

    files = {page: kept(notebook) for page, notebook in notebooks.items()}
    for outdated in set(folder.glob("*.json")) - set(files.values()):
        outdated.unlink()

    def keep(page: str) -> str:
        started = time.monotonic()
        try:
            outputs = run(notebooks[page])
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            return f"{page} failed. {error}"
        unfinished = files[page].with_suffix(".part")
        unfinished.write_text(json.dumps(outputs), encoding="utf-8")
        unfinished.replace(files[page])
        print(f"{time.monotonic() - started:4.0f} s  {page}", flush=True)
        return ""

    waiting = {files[page]: page for page in sorted(chosen) if not files[page].exists()}
    with ThreadPoolExecutor(2) as pool:
        failures = [failure for failure in pool.map(keep, waiting.values()) if failure]
    for page, file in files.items():
        if file.exists():
            outputs = nbformat.from_dict(json.loads(file.read_text(encoding="utf-8")))
            for cell, shown in zip(_code(notebooks[page]), outputs, strict=True):
                cell.outputs = shown
    return failures
