"""Gather the pages in one folder. It has the repository's layout, so relative links keep their meaning."""

import fnmatch
import posixpath
import re
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

import nbformat
from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode

from book import BOOK
from book.languages import CAPTIONS, INVITATIONS, PORTUGUESE, language_of, translation_of

FRONT = "index.ipynb"
_TEXTS = (
    "README*.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "docs/**/*.md",
    "data_samples/**/README.md",
    "benchmarks/README.md",
)
_LESSONS = ("notebooks/[0-9]*.ipynb", "notebooks/pt/[0-9]*.ipynb", "notebooks/studies/*.ipynb")
_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\]]*\])*)\]\(([^\s():#]+)(#[^\s)]*)?\)")


def _found(root: Path, patterns: Collection[str]) -> dict[str, Path]:
    return {path.relative_to(root).as_posix(): path for one in patterns for path in sorted(root.glob(one))}


def notebooks(root: Path) -> dict[str, NotebookNode]:
    """The front page, the lessons and the studies, by their place in the book."""
    front = read_myst_markdown_notebook((BOOK / "front.md").read_text(encoding="utf-8"))
    return {FRONT: front} | {page: nbformat.read(path, 4) for page, path in _found(root, _LESSONS).items()}


def _with_invitation(text: str, page: str, pages: Collection[str]) -> str:
    """Put a link to the page's translation under its title, unless it has one."""
    other = translation_of(page, pages)
    if other is None or f"{posixpath.basename(other)})" in text:
        return text
    address = posixpath.relpath(f"{posixpath.splitext(other)[0]}.html", posixpath.dirname(page) or ".")
    language = language_of(other)
    link = f'<a href="{address}" lang="{language}" hreflang="{language}">{INVITATIONS[language]}</a>'
    return re.sub(r"(?m)^# .*$", rf'\g<0>\n\n<p class="translation">{link}</p>\n', text, count=1)


def _with_open_summaries(text: str) -> str:
    """Blank lines let Markdown reach the title of a fold, which may hold maths."""
    return re.sub(r"<summary>(.+?)</summary>", r"<summary>\n\n\1\n\n</summary>", text)


def _contents(pages: Collection[str]) -> dict[str, str]:
    """The lists of pages that nobody has to keep up, by the page that ends with each."""
    portuguese = [page for page in sorted(pages) if language_of(page) == PORTUGUESE]
    english = sorted(set(pages) - set(portuguese))
    lists = {
        "notebooks/index.md": (":titlesonly:", fnmatch.filter(english, "notebooks/[0-9]*")),
        "notebooks/studies/index.md": (":hidden:", fnmatch.filter(english, "notebooks/studies/*")),
        "notebooks/pt/index.md": (
            ":titlesonly:",
            sorted(portuguese, key=lambda page: page.startswith("docs/")),
        ),
        "data_samples/README.md": (":hidden:", fnmatch.filter(english, "data_samples/*")),
    }
    return {
        index: "\n".join(
            ["\n```{toctree}", option, *(f"/{page}" for page in listed if page != index), "```\n"]
        )
        for index, (option, listed) in lists.items()
    }


def gather(root: Path, executed: Mapping[str, NotebookNode], folder: Path) -> None:
    """Write every page to `folder`, with the pictures and files that it links to."""
    texts = _found(root, _TEXTS) | _found(BOOK / "pages", ["**/*.md"])
    pages = {*texts, *executed}
    contents = _contents(pages)

    def place(page: str) -> Path:
        (folder / page).parent.mkdir(parents=True, exist_ok=True)
        return folder / page

    def prepared(text: str, page: str) -> str:
        def follow(link: re.Match[str]) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[2]))
            if target in pages or target.startswith(("../", "/")):
                return link[0]
            if (root / target).is_dir():  # it leads to the folder's own page, or is only named
                own = [name for name in ("index.md", "README.md") if f"{target}/{name}" in pages]
                return f"[{link[1]}]({posixpath.join(link[2], own[0])})" if own else link[1]
            if (root / target).is_file():
                shutil.copyfile(root / target, place(target))
            return link[0]

        return _with_open_summaries(_LINK.sub(follow, text))

    for page, path in texts.items():
        text = _with_invitation(prepared(path.read_text(encoding="utf-8"), page), page, pages)
        place(page).write_text(text + contents.get(page, ""), encoding="utf-8")
    for page, notebook in executed.items():
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = prepared(cell.source, page)
            for output in cell.get("outputs", ()):
                if output.get("metadata", {}).get("still"):
                    caption = f"<figcaption>{CAPTIONS[language_of(page)]}</figcaption>"
                    output.data["text/html"] = f"<figure>{output.data['text/html']}{caption}</figure>"
        notebook.cells[0].source = _with_invitation(notebook.cells[0].source, page, pages)
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
        nbformat.write(notebook, place(page))
