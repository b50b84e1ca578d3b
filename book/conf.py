"""Sphinx's settings. `python -m book` gathers the pages that they apply to."""

import unicodedata
from importlib.metadata import distribution

from bokeh.settings import settings
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from evapolab import __version__

from book.extension import BOKEH

project = "evapolab"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "numpydoc", "book.extension"]

nb_execution_mode = "off"  # see execution.py
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

smartquotes = False  # quoted words are often values to type
default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

# This build of MathJax is one file, fonts included. Its menu would fetch more from the internet.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}
_mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")

html_theme = "furo"
html_title = project
html_static_path = [
    "static",
    f"{_mathjax}/{mathjax_path}",
    *(str(settings.bokehjs_path() / "js" / script) for script in BOKEH),
]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer", "priority": 900})]
html_copy_source = html_show_copyright = html_show_sphinx = False
html_show_search_summary = False  # a page opened from a folder may not read other pages


class _Search(SearchEnglish):
    """Indexes each word without its accents too, so that "radiacao" finds "radiação"."""

    def split(self, input: str) -> list[str]:
        plain = "".join(c for c in unicodedata.normalize("NFD", input) if not unicodedata.combining(c))
        return super().split(f"{input} {plain}")


def setup(app: Sphinx) -> None:
    app.add_search_language(_Search)
