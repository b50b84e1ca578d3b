"""Build the wheel, install it in a fresh environment outside the checkout, and drive it in Chromium.

    python tools/try_install.py [PYTHON]

The browser tests take a real scene to a map, move a lesson's slider and go through the dashboard. Without PYTHON,
micromamba fetches the newest Python that pyproject.toml allows from conda-forge. It needs the package index.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOR_TESTS = ["hypothesis", "playwright", "psutil", "pytest", "pytest-xdist"]
WHERE = (
    "import bokeh, evapolab, panel, sys; print(sys.version, bokeh.__version__, panel.__version__, evapolab)"
)


def newest_python(folder: Path) -> Path:
    allowed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"][
        "requires-python"
    ]
    create = ["micromamba", "create", "--quiet", "--yes", "--channel", "conda-forge", "--prefix", folder]
    subprocess.run([*create, f"python{allowed}"], check=True)
    return folder / ("python.exe" if os.name == "nt" else "bin/python")


def main(scratch: Path, base: Path) -> None:
    def call(*command: str | Path) -> None:
        subprocess.run(command, cwd=scratch, check=True)

    python = scratch / "environment" / ("Scripts" if os.name == "nt" else "bin") / "python"
    call(sys.executable, "-m", "build", "--quiet", "--no-isolation", "--outdir", scratch, ROOT)
    call(base, "-m", "venv", python.parents[1])
    call(python, "-m", "pip", "install", "--quiet", "--prefer-binary", *scratch.glob("*.whl"), *FOR_TESTS)
    call(python, "-c", WHERE)
    tests = (ROOT / "tests" / name for name in ("dashboard", "lab"))
    call(python, "-m", "pytest", "-n", "2", "--dist", "loadscope", "-m", "browser", *tests)


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)  # it could lead back to the checkout
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        main(folder, Path(sys.argv[1]).absolute() if sys.argv[1:] else newest_python(folder / "python"))
