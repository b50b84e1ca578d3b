"""The tabs that show results. Each is computed when it is opened, and again when what it shows changes."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

import panel as pn

from evapolab._messages import Message, _
from evapolab.dashboard.content import looks
from evapolab.dashboard.content.sections import Block
from evapolab.dashboard.serving.jobs import Jobs, explanation
from evapolab.dashboard.state.workspace import View, Workspace

Change = Callable[[], None]
"""What a tab's work gives: the quick step that puts its result on the page."""


class Tab(pn.viewable.Viewer):
    """What is made from the current view. `coming` names it while it is computed.

    `title` stays English, since links hold it.
    """

    def __init__(self, workspace: Workspace, jobs: Jobs, title: str, coming: str) -> None:
        super().__init__()
        self.title, self._coming = title, Message("Computing {what}", what=coming)
        self._workspace, self._jobs = workspace, jobs
        self._shown: object = None
        self._computing = False
        self._controls: Sequence[pn.widgets.Widget] = ()
        self._body = looks.column()

    def __panel__(self) -> pn.Column:
        return looks.column(looks.wrapping(*self._controls), self._body, margin=(6, 0))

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

        def end(change: Change) -> None:
            self._computing, self._body.styles = False, {"opacity": "1"}
            change()

        def fail(error: BaseException) -> None:
            end(partial(self._fill, [explanation(error)]))

        self._jobs.submit(self._coming, partial(self._compute, view), end, fail, self._wanted())

    def leave(self) -> None:
        """Drop its unfinished work, so that the tab now on view does not wait behind it."""
        if self._computing:
            self._shown, self._computing = None, False

    def _fill(self, blocks: list[Block]) -> None:
        self._body[:] = [looks.show(block) for block in blocks]

    def _wait(self) -> None:
        self._fill([f'<div class="coming" role="status">{escape(_(self._coming))}…</div>'])

    def _compute(self, view: View) -> Change:
        """The slow part, in the visitor's thread."""
        raise NotImplementedError


class BlocksTab(Tab):
    """The blocks that `make` gives for the view and for the values of the `controls`."""

    def __init__(
        self,
        workspace: Workspace,
        jobs: Jobs,
        title: str,
        coming: str,
        make: Callable[..., list[Block]],
        *controls: pn.widgets.Widget,
    ) -> None:
        super().__init__(workspace, jobs, title, coming)
        self._make, self._controls = make, controls
        for control in controls:
            control.param.watch(self.refresh, "value")

    def _compute(self, view: View) -> Change:
        return partial(self._fill, self._make(view, *(control.value for control in self._controls)))
