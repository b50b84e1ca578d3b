"""The tabs that show results. Each is computed when it is opened, and again when what it shows changes."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Generic, TypeVar

import panel as pn

from evapolab._messages import Message, _
from evapolab.analysis.towers.comparison import VARIABLES
from evapolab.dashboard.content import looks, sections
from evapolab.dashboard.content.sections import Block
from evapolab.dashboard.serving.faults import explanation
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.workspace import View, Workspace

_Made = TypeVar("_Made")


def wrapping(*parts: pn.viewable.Viewable) -> pn.Row:
    """A row that goes on below when its parts, each of the width that its `flex` asks for, no longer fit."""
    return pn.Row(*parts, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap"})


class Tab(pn.viewable.Viewer, Generic[_Made]):
    """What is made from the current view. `coming` names it while it is computed.

    `title` stays English, since links hold it.
    """

    def __init__(
        self, title: str, coming: str, workspace: Workspace, jobs: Jobs, make: Callable[[View], _Made]
    ) -> None:
        super().__init__()
        self.title, self._coming = title, Message("Computing {what}", what=coming)
        self._workspace, self._jobs, self._make = workspace, jobs, make
        self._shown: object = None
        self._computing = False
        self._controls: list[pn.widgets.Widget] = []
        self._body = pn.Column(sizing_mode="stretch_width", margin=0)

    def __panel__(self) -> pn.Column:
        controls = wrapping(*self._controls)
        return pn.Column(controls, self._body, sizing_mode="stretch_width", margin=(6, 0))

    def _key(self, view: View) -> object:
        chosen = [widget.value for widget in self._controls]
        return list(view.entries.items()), view.a, view.b, view.layer, chosen

    def _wanted(self) -> Callable[[], bool]:
        """A test of whether the tab is still to show what it is to show now."""
        key = self._shown
        return lambda: self._shown is key

    def refresh(self, *events: object) -> None:
        view = self._workspace.view()
        if (key := (self._key(view), self._workspace.uploads)) == self._shown:
            return
        self._shown, self._computing = key, True
        self._wait()

        def end() -> None:
            self._computing, self._body.styles = False, {"opacity": "1"}

        def show(made: _Made) -> None:
            end()
            self._show(made)

        def fail(error: BaseException) -> None:
            end()
            self._body[:] = [looks.html(explanation(error))]

        self._jobs.submit(self._coming, partial(self._make, view), show, fail, self._wanted())

    def leave(self) -> None:
        """Drop its unfinished work, so that the tab now on view does not wait behind it."""
        if self._computing:
            self._shown, self._computing = None, False

    def _wait(self) -> None:
        self._body[:] = [looks.html(f'<div class="coming" role="status">{escape(_(self._coming))}…</div>')]

    def _show(self, made: _Made) -> None:
        raise NotImplementedError


class BlocksTab(Tab[list[Block]]):
    def _show(self, made: list[Block]) -> None:
        self._body[:] = [looks.show(block) for block in made]


class TowersTab(BlocksTab):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        variable = pn.widgets.RadioButtonGroup(
            options={_(v[0]): k for k, v in VARIABLES.items()}, value="et_daily"
        )
        super().__init__(
            Message("Towers"),
            Message("every run against its towers"),
            workspace,
            jobs,
            lambda view: sections.against_towers(view, variable.value),
        )
        self._controls.append(variable)
        variable.param.watch(self.refresh, "value")
