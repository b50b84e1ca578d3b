"""What nbgrader is given: who handed a file in, autograding that is tied to them, and the table of marks."""

import os
import re
import sysconfig
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader import preprocessors, utils
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde
from nbgrader.plugins import ExportPlugin, FileNameCollectorPlugin
from openpyxl import Workbook
from traitlets.config import Config

from evapolab._language import set_language
from evapolab._messages import _, translated
from evapolab.assignments.identifiers import SUBMITTER, canonical, read_students
from evapolab.errors import InputError


def _students(plugin: Any) -> dict[str, str]:
    try:
        return read_students(Path(plugin.parent.coursedir.root) / "students.csv")
    except InputError as error:
        raise SystemExit(translated(str(error))) from None


class Collector(FileNameCollectorPlugin):
    """Takes the student from the name that Moodle gives a file, or else from the one that the teacher gave it."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._known: dict[str, set[str]] = {}
        self._taken: dict[str, Path] = {}
        for student, name in _students(self).items():
            for label in filter(None, map(canonical, (student, name))):
                self._known.setdefault(label, set()).add(student)

    def collect(self, submitted_file: str) -> dict[str, str] | None:
        path, course = Path(submitted_file), self.parent.coursedir
        if path.suffix != ".ipynb":
            return None
        # Moodle's name comes first: the rest of the path is the student's to choose.
        moodle = re.search(r"([^/]+?)_\d+_assignsubmission_file", path.as_posix())
        label = moodle[1] if moodle else path.stem
        if len(found := self._known.get(canonical(label), set())) != 1:
            fault = _("'{label}' fits {count} students in students.csv.", label=label, count=len(found))
        else:
            (student,) = found
            own = Path(course.root, "downloaded", course.assignment_id, "archive", f"{student}.ipynb")
            if own.exists() and (moodle or path.name != own.name):
                return None
            if self._taken.setdefault(student, path) == path:
                return {"student_id": student, "file_id": course.assignment_id}
            fault = _(
                "'{label}' has several notebooks, and {file} was taken.",
                label=label,
                file=self._taken[student].name,
            )
        cure = _("Save the right file in the folder archive, named by the student's identifier.")
        self.log.warning(f"{fault} {cure}")
        return None


class OverwriteCells(preprocessors.OverwriteCells):
    """Bears with students who paste, delete or add cells. nbgrader's own stops at the first two."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        about = resources["nbgrader"]
        with Gradebook(about["db_url"]) as book:
            source = book.find_notebook(about["notebook"], about["assignment"])
            cells, kept = {one.name: one for one in source.source_cells}, {}
            for cell in nb.cells:
                if (name := cell.metadata.get("nbgrader", {}).get("grade_id")) in cells:
                    kept[name] = cell
                else:  # it may have been pasted, from this assignment or another
                    cell.metadata.pop("nbgrader", None)
            answers = {one.name for one in source.solution_cells}
            if not any(cells[name].cell_type == "code" for name in answers & kept.keys()):
                raise InputError(_("This notebook is not the assignment {name}.", name=about["assignment"]))
            nb, resources = super().preprocess(nb, resources)
            for one in source.grade_cells:
                if one.name not in kept:
                    lost = self.missing_cell_transform(cells[one.name], one.max_score, one.name in answers)
                    nb.cells.append(lost)
                elif one.name in answers:  # untouched, it would get 0 unread, though the answer is below it
                    del kept[one.name].metadata.nbgrader["checksum"]
        return nb, resources


def _gave_marks(cell: NotebookNode) -> bool:
    shown = [one.data.get("text/plain", "") for one in cell.outputs if one.output_type == "execute_result"]
    return bool(
        shown and re.fullmatch(r"\d+(\.\d+)?", shown[0]) and float(shown[0]) <= cell.metadata.nbgrader.points
    )


class Execute(preprocessors.Execute):
    """Tells the notebook who handed it in, and flags it if it gives another identifier."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        about = resources["nbgrader"]
        owner = about["student"]
        with utils.setenv(**{SUBMITTER: owner}):
            nb, resources = super().preprocess(nb, resources)
        for cell in nb.cells:
            # nbgrader gives full marks to a test that shows nothing, as when it is skipped or its output is silenced.
            ours = cell.cell_type == "code" and utils.is_grade(cell) and "task.mark" in cell.source
            if ours and not (utils.has_failed(cell) or _gave_marks(cell)):
                cell.outputs.insert(
                    0, new_output("stream", name="stderr", text=_("This test gave no marks."))
                )
        shown = (one.get("metadata", {}) for cell in nb.cells for one in cell.get("outputs", ()))
        given = [one["identifier"] for one in shown if "identifier" in one]
        others = [one for one in given if canonical(one) != canonical(owner)]
        if others:
            self.log.warning(
                _("{owner} handed in work with the identifier {other!r}.", owner=owner, other=others[0])
            )
        with Gradebook(about["db_url"]) as book:
            book.find_submission_notebook(about["notebook"], about["assignment"], owner).flagged = bool(
                others
            )
            book.db.commit()
        return nb, resources


class Marks(ExportPlugin):
    """A row for each student and a column for each assignment. A workbook keeps leading zeros in any locale."""

    def export(self, gradebook: Gradebook) -> None:
        names = _students(self)
        works = {
            (work.student.id, one.name): work
            for one in gradebook.assignments
            for work in one.submissions
            # A file that could not be autograded leaves a record too, which is no mark of zero.
            if any(g.auto_score is not None for notebook in work.notebooks for g in notebook.grades)
        }
        assignments = self.assignment or sorted(one.name for one in gradebook.assignments if one.submissions)
        table = (book := Workbook()).active
        table.append([_("Identifier"), _("Name"), *assignments, _("Total"), _("To look at")])
        for student in self.student or dict.fromkeys([*names, *(student for student, _assignment in works)]):
            own = {name: works[student, name] for name in assignments if (student, name) in works}
            marks = {name: round(max(0, w.score - w.late_submission_penalty), 2) for name, w in own.items()}
            lists = {
                _("Nothing marked"): [name for name in assignments if name not in own],
                _("To mark by hand"): [name for name, work in own.items() if work.needs_manual_grade],
                _("Flagged"): [
                    name for name, work in own.items() if any(one.flagged for one in work.notebooks)
                ],
            }
            remarks = ". ".join(f"{title}: {', '.join(found)}" for title, found in lists.items() if found)
            table.append(
                [student, names.get(student), *map(marks.get, assignments), sum(marks.values()), remarks]
            )
        for column in table.columns:
            table.column_dimensions[column[0].column_letter].width = 3 + max(
                len(str(c.value)) for c in column
            )
            for cell in column:
                cell.data_type = "s" if isinstance(cell.value, str) else cell.data_type
        path = Path(self.to or "marks").with_suffix(".xlsx")
        try:
            book.save(path)
        except OSError as error:
            raise SystemExit(
                _("Could not write {file} ({error}). Close it if it is open.", file=path, error=error)
            ) from None
        self.log.info(_("The marks are in {file}", file=path.resolve()))


def configure(config: Config, language: str) -> None:
    """Called by a course's nbgrader_config.py."""
    set_language(language)
    # nbgrader runs the program `alembic`, whose folder is often not on the PATH of those who type `python -m`.
    scripts = (sysconfig.get_path("scripts", sysconfig.get_preferred_scheme(of)) for of in ("prefix", "user"))
    os.environ["PATH"] = os.pathsep.join([*scripts, os.environ.get("PATH", os.defpath)])
    config.ClearSolutions.code_stub = {"python": "raise NotImplementedError  # " + _("your code goes here")}
    config.ClearSolutions.text_stub = _("*Double-click here, and write your answer.*")
    config.ClearMarkScheme.enforce_metadata = False  # it also clears the teacher's lines from plain cells
    ours = {preprocessors.OverwriteCells: OverwriteCells, preprocessors.Execute: Execute}
    for stage in ("sanitize_preprocessors", "autograde_preprocessors"):
        config.Autograde[stage] = [ours.get(one, one) for one in getattr(Autograde, stage).default()]
    config.ZipCollectApp.collector_plugin = Collector
    config.ExportApp.plugin_class = Marks
