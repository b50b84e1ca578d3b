"""The manual's task pages work as printed, and its links to headings arrive."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from evapolab.cli import app

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"^python -m evapolab (.*)", re.MULTILINE)
WRITTEN = {
    "first-map": ["first-map/et_daily.tif", "first-map/ts.tif"],
    "thesis-area": ["thesis/july/et_daily.tif", "thesis/report/report.html", "thesis/report/report.xlsx"],
    "methods": ["spread/et_range.tif"],
    "reporting": ["likely-range/et_low.tif", "likely-range/et_high.tif"],
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_task_page_works_from_top_to_bottom(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data_samples" / "cerrado", tmp_path / "data_samples" / "cerrado")
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for kind, block in BLOCK.findall((ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")):
        if kind == "python":
            exec(block, names)
        elif kind == "text":
            assert block in printed
        else:
            for command in COMMAND.findall(block):
                done = CliRunner().invoke(app, shlex.split(command))
                assert done.exit_code == 0, done.output
                printed = done.output
    assert not [file for file in WRITTEN[name] if not Path(file).is_file()]


def headings(page):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_links_to_headings_arrive():
    links = [
        (page.parent / file if file else page, heading)
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("data_samples/**/*.md")]
        for file, heading in re.findall(r"]\(([^)#:]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 30 and not [
        (to.name, heading) for to, heading in links if heading not in headings(to)
    ]
