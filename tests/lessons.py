"""Take a lesson in this process, as a student would, and move its widgets."""

import ast
import re

import holoviews as hv
import ipywidgets as widgets
import nbformat
import numpy as np

import evapolab as ev
from evapolab._locations import NOTEBOOKS
from evapolab.lab.benches import Bench
from evapolab.lab.exercises import EXERCISES
from evapolab.lab.explorer import Explorer

LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
MOVES = {"hot_albedo_max": 0.2, "anchors": "extremes"}
TOWER_ONLY = ("correct", "sampling")
NUMBER = r"(?<![\w.-])[−+]?\d+(?:,\d{3})*(?:\.\d+)?"
# Not results: the numbers of lessons, exercises and lists, years, days of a month, and addresses.
_MONTHS = "January|February|March|April|May|June|July|August|September|October|November|December"
_NAMED = r"(?i:lessons?|exercises?|landsat) [\d.]+(?:(?:,| and| to) [\d.]+)*"
_NO_RESULT = rf"{_NAMED}|\b(?:19|20)\d\d\b|\d+ (?:{_MONTHS})|\]\(.*?\)"


def tags(cell):
    return cell.metadata.get("tags", ())


def execute(source, namespace):
    """Run a cell, and return the value of its last line as a notebook would."""
    tree = ast.parse(source)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "cell", "exec"), namespace)
    return last and eval(compile(ast.Expression(last.value), "cell", "eval"), namespace)


def move(holder, name):
    """Set a control to a clearly different value."""
    widget = holder.widgets[name]
    if name in MOVES:
        widget.value = MOVES[name]
    elif isinstance(widget, widgets.Dropdown):
        widget.index = (widget.index + 1) % len(widget.options)
    elif isinstance(widget, widgets.Checkbox):
        widget.value = not widget.value
    else:
        farther = max(widget.min, widget.max, key=lambda end: abs(end - widget.value))
        widget.value = widget.value + 0.6 * (farther - widget.value)


def check_explorer(explorer):
    def seen():
        plots = explorer._plots
        scores = explorer.comparison.pairs["modelled"].sum() - explorer.comparison.pairs["measured"].sum()
        return plots.first.values.copy(), plots.second.values.copy(), scores

    _, second, scores = seen()
    own_map_moved = False
    for name in explorer._controls:
        if name == "reference":  # it acts only through the reference fraction
            move(explorer, "daily_method")
        before = seen()
        move(explorer, name)
        now = seen()
        assert "fdecea" not in explorer.status.value and "RMSE" in explorer._plots.scores.text, name
        own_map_moved |= not np.array_equal(now[0], before[0], equal_nan=True)
        maps_moved = not all(
            np.array_equal(a, b, equal_nan=True) for a, b in zip(now[:2], before[:2], strict=True)
        )
        assert maps_moved == (name not in TOWER_ONLY), name
        assert now[2] != before[2] or name == "water_g_share", name  # no tower stands on water
        explorer.widgets["reset"].click()
    assert own_map_moved or explorer._chart == "pools"
    np.testing.assert_array_equal(seen()[1], second)
    assert seen()[2] == scores


def check_bench(bench):
    def seen():
        return bench._text.value, [
            np.nansum(part.dimension_values(1)) for pipe in bench._pipes for part in pipe.data
        ]

    start = seen()
    for control in bench._controls:
        move(bench, control.name)
        assert seen() != start and not bench.status.value, control.name
        bench.widgets["reset"].click()
    assert seen() == start


def wrong(answer, namespace):
    if isinstance(answer, str):
        return "neither"
    if callable(answer):
        return lambda **given: 1.1 * answer(**given)
    return namespace["run"] if hasattr(answer, "settings") else 1.3 * answer


class Lesson:
    """A lesson that has been run, with its widgets moved and reset, and its solutions checked.

    `lesson["run"]` is a name as its last cell left it, and `shown` all that its cells displayed.
    """

    def __init__(self, number):
        self.cells = nbformat.read(next(NOTEBOOKS.glob(f"{number:02}_*.ipynb")), 4).cells
        self.shown, self._tested, solved = [], [], []
        self._names = {"display": lambda *things: self._see(things)}
        for cell in self.cells:
            if cell.cell_type == "code":
                self._see([shown := execute(cell.source, self._names)])
                assert "exercise" not in tags(cell) or shown.correct is None
            elif "solution" in tags(cell) and (
                code := re.search(r"```python\n(.*?)```", cell.source, re.DOTALL)
            ):
                solved.append(self._solve(code[1]))
        assert solved == [name for name in EXERCISES if int(name.split(".")[0]) == number]

    def __getitem__(self, name):
        return self._names[name]

    def _see(self, things):
        self.shown += [thing for thing in things if thing is not None]
        for thing in things:
            if isinstance(thing, Explorer):
                check_explorer(thing)
            elif isinstance(thing, Bench):
                check_bench(thing)
            elif isinstance(thing, hv.core.Dimensioned):  # a notebook would draw it, which can fail
                hv.render(thing)
            elif hasattr(thing, "_repr_html_"):
                thing._repr_html_()

    def _solve(self, code):
        assert execute(code, self._names).correct, code
        number, name = re.search(r'check\("(.+)", (\w+)\)', code).groups()
        verdict = ev.lab.check(number, wrong(self._names[name], self._names))
        assert verdict.correct is False and len(verdict.text) > 20
        return number

    def says(self, phrase, *values, within=None):
        """The text has this phrase, and each {number} in it is its value, rounded or `within` that much."""
        plain = re.sub(rf"\{{({NUMBER})\}}", r"\1", phrase)
        assert any(plain in cell.source for cell in self.cells), f"The lesson does not say: {plain}"
        for quoted, value in zip(re.findall(rf"\{{({NUMBER})\}}", phrase), values, strict=True):
            limit = within or 0.501 * 10 ** -len(quoted.partition(".")[2])
            number = float(quoted.replace("−", "-").replace(",", ""))
            assert abs(float(value) - number) <= limit, f"{plain}: {quoted} is really {float(value):.4g}"
        self._tested.append(plain)

    def untested(self):
        """Numbers that no `says` has covered, in cells tagged `result` and in the outcomes of predictions."""
        left = []
        for cell in self.cells:
            text = cell.source if "result" in tags(cell) else cell.source.partition("Open after you")[2]
            for phrase in sorted(self._tested, key=len, reverse=True):
                text = text.replace(phrase, " ")
            text = re.sub(_NO_RESULT, " ", text)
            left += [
                text[max(found.start() - 25, 0) : found.end() + 15] for found in re.finditer(NUMBER, text)
            ]
        return left
