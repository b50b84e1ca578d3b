"""Gathering the book's pages, and keeping the lessons' outputs."""

import time

import nbformat
from jupyter_client.provisioning import KernelProvisionerFactory
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book import execution, sources
from book.languages import language_of, translation_of


def lesson(code, text="# A lesson"):
    return new_notebook(cells=[new_markdown_cell(text), new_code_cell(code)])


def test_pages_are_paired_with_their_translations():
    pages = ["README.md", "README.pt.md", "notebooks/01.ipynb", "notebooks/pt/01.ipynb", "docs/script/a.md"]
    assert [language_of(page) for page in pages] == ["en", "pt-BR", "en", "pt-BR", "en"]
    assert [translation_of(page, pages) for page in pages] == [pages[1], pages[0], pages[3], pages[2], None]


def test_linked_files_come_along_and_folders_lead_to_their_page(tmp_path):
    root, folder = tmp_path / "repository", tmp_path / "source"
    for name, text in {
        "docs/a.md": "[code](../src/a.py) [all](../src) [course](../notebooks/)",
        "src/a.py": "",
    }.items():
        (root / name).parent.mkdir(parents=True)
        (root / name).write_text(text, encoding="utf-8")
    (root / "notebooks").mkdir()
    sources.gather(root, {}, folder)
    assert (folder / "src/a.py").exists()
    page = (folder / "docs/a.md").read_text(encoding="utf-8")
    assert page == "[code](../src/a.py) all [course](../notebooks/index.md)"


def test_a_portuguese_lesson_is_listed_linked_and_captioned(tmp_path):
    lessons = {"notebooks/01.ipynb": lesson("x"), "notebooks/pt/01.ipynb": lesson("x")}
    still = new_output("display_data", {"text/html": "<div></div>"}, metadata={"still": True})
    lessons["notebooks/pt/01.ipynb"].cells[1].outputs = [still]
    sources.gather(tmp_path / "repository", lessons, tmp_path)
    title, code = nbformat.read(tmp_path / "notebooks/pt/01.ipynb", 4).cells
    assert 'href="../01.html"' in title.source and "--language pt" in code.outputs[0].data["text/html"]
    assert "/notebooks/pt/01.ipynb" in (tmp_path / "notebooks/pt/index.md").read_text(encoding="utf-8")
    assert "pt/01" not in (tmp_path / "notebooks/index.md").read_text(encoding="utf-8")


def test_only_new_code_is_run_again(tmp_path, monkeypatch):
    ran = []

    def run(notebook):
        ran.append(notebook.cells[1].source)
        return [[new_output("stream", text=ran[-1])]]

    monkeypatch.setattr(execution, "run", run)
    for notebook in (lesson("1"), lesson("1", "# Another title"), lesson("2")):
        assert execution.fill({"a": notebook}, {"a"}, tmp_path) == []
        assert notebook.cells[1].outputs[0].text == notebook.cells[1].source
    monkeypatch.setattr(execution, "_surroundings", lambda: "another evapolab")
    execution.fill({"a": lesson("2")}, {"a"}, tmp_path)
    assert ran == ["1", "2", "2"] and len(list(tmp_path.iterdir())) == 1


def test_outputs_change_with_the_samples_at_hand(monkeypatch):
    without = execution._surroundings()
    monkeypatch.setattr(type(execution.listings()["mead"]), "at_hand", True)
    assert execution._surroundings() != without


def test_an_error_is_reported_and_a_lesson_leaves_no_file_or_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "from pathlib import Path\nPath('map.tif').touch()\nprint(Path('map.tif').resolve().as_posix())"
    lessons = {"good": lesson(code), "bad": lesson("1 / 0")}
    (failure,) = execution.fill(lessons, lessons, tmp_path / "outputs")
    assert failure.startswith("bad failed") and "ZeroDivisionError" in failure
    assert lessons["good"].cells[1].outputs[0].text == "./map.tif\n"
    assert not list(tmp_path.rglob("map.tif")) and len(list(tmp_path.glob("outputs/*"))) == 1


def test_two_kernels_are_not_made_at_once(tmp_path, monkeypatch):
    steps, create = [], KernelProvisionerFactory.create_provisioner_instance

    def slowly(*arguments, **options):
        steps.append("begin")
        time.sleep(0.5)
        steps.append("end")
        return create(*arguments, **options)

    monkeypatch.setattr(KernelProvisionerFactory, "create_provisioner_instance", slowly)
    lessons = {"a": lesson("1"), "b": lesson("2")}
    assert execution.fill(lessons, lessons, tmp_path) == []
    assert steps == ["begin", "end", "begin", "end"]
