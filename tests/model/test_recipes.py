"""CONTRIBUTING's recipes, applied to a copy of the source, which then runs the checks in `with_recipes.py`."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def apply(change, package):
    """A change with only new lines goes at the end of its file."""
    name, *lines = change.splitlines()
    old, new = ("".join(f"{line[1:]}\n" for line in lines if line[0] != other) for other in "+-")
    text = (package / name).read_text(encoding="utf-8")
    assert not old or text.count(old) == 1, name
    (package / name).write_text(text.replace(old, new) if old else text + new, encoding="utf-8")


def test_a_new_g_and_a_model_with_no_anchors(tmp_path):
    package = shutil.copytree(ROOT / "src" / "evapolab", tmp_path / "src" / "evapolab")
    shutil.copytree(ROOT / "data_samples", tmp_path / "data_samples")
    recipes = re.findall(r"(?s)```diff\n(.*?)```", (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8"))
    assert len(recipes) == 2
    for change in re.split(r"(?m)^--- ", "".join(recipes))[1:]:
        apply(change, package)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--quiet", Path(__file__).with_name("with_recipes.py")],
        env=os.environ | {"PYTHONPATH": str(package.parent)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
