"""Install the committed package into fresh environments, from a wheel and from a git URL, and use it.

    python tools/try_install.py

It needs the package index. The commands run outside the checkout, in a folder with an accent and a space in its
name.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import chromium, dashboard, image, jupyterlab, new_page, run_notebook  # noqa: E402


def use(requirement: str, scratch: Path, browser: Any) -> None:
    venv.create(scratch / "environment", with_pip=True)
    scripts = scratch / "environment" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run(
        [scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile", requirement], check=True
    )
    (work := scratch / "irrigação 1").mkdir()
    evapolab = str(scripts / "evapolab")
    subprocess.run([evapolab, "run", "--sample", "cerrado", "--out", "run"], cwd=work, check=True)
    with dashboard(work, command=[evapolab]) as (address, _):
        (page := new_page(browser)).goto(address)
        image(page, "Difference")
    with jupyterlab(work / "course", work, command=[evapolab, "lab"]) as address:
        run_notebook(page := new_page(browser), address, "00_start_here.ipynb")
        image(page, "SAVI")
    print(f"run, dashboard and lab work from {requirement}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        clone = Path(folder) / "clone"
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        subprocess.run(
            [sys.executable, "-m", "build", "--outdir", folder, clone], check=True, capture_output=True
        )
        use(str(next(Path(folder).glob("*.whl"))), Path(folder) / "wheel", browser)
        use(f"git+{clone.as_uri()}", Path(folder) / "git", browser)
