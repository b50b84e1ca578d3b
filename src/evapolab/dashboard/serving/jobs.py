"""Long work goes to a thread of the visitor's own, so that the server goes on answering everyone.

That thread never touches a Bokeh document, but hands its results to `PageChanges`. Panel and Bokeh each have a
queue to the browser, and a change made without the page's lock can take the other queue and arrive before the
model that it changes.
"""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from html import escape
from typing import TypeVar

import panel as pn

from evapolab._messages import Message, translated
from evapolab.dashboard.content.labels import worded
from evapolab.dashboard.serving.page_changes import PageChanges
from evapolab.errors import CalibrationError, InputError
from evapolab.model.engine.execution import execution

_LOG = logging.getLogger(__name__)
_Result = TypeVar("_Result")


def explanation(error: BaseException, reveal: bool = False) -> str:
    """An error as a visitor reads it, in HTML. With `reveal`, the page scrolls to it as it appears."""
    text, kind = str(error), type(error).__name__
    if not isinstance(error, InputError | CalibrationError):
        _LOG.error("The dashboard met an unexpected error", exc_info=error)
        text = Message("Something unexpected went wrong ({kind}). Your runs are unchanged.", kind=kind)
    scroll = """ onanimationend="this.scrollIntoView({block: 'nearest'})\"""" if reveal else ""
    return f'<div class="error" role="alert"{scroll}>{escape(worded(text))}</div>'


class _UnwantedError(Exception):
    """Ends work that nobody is waiting for, at its next report of progress."""


class Jobs(pn.viewable.Viewer):
    """Runs work in order, and shows its progress and its errors."""

    def __init__(self) -> None:
        super().__init__()
        document = pn.state.curdoc
        self._page = PageChanges(document, self.fail) if document and document.session_context else None
        self._thread = ThreadPoolExecutor(1)
        self._waiting, self._closed = 0, False
        self._doing = pn.pane.HTML(
            margin=(0, 8), align="center", css_classes=["doing"], styles={"color": "white"}
        )
        self._bar = pn.indicators.Progress(
            value=-1, width=160, height=20, margin=10, visible=False, bar_color="info"
        )
        self.message = pn.pane.HTML("", sizing_mode="stretch_width", margin=(0, 10))

    def __panel__(self) -> pn.Row:
        return pn.Row(self._doing, self._bar, height=40, css_classes=["level", "jobs"])

    def close(self) -> None:
        self._closed = True
        self._thread.shutdown(wait=False, cancel_futures=True)

    def on_page(self, action: Callable[[], object]) -> None:
        """Change the page, from any thread."""
        if self._page and not self._closed:
            self._page.add(action)

    async def page_ready(self) -> None:
        if self._page:
            await self._page.ready()

    def _progress(self, doing: str, done: int = 0, total: int = 0) -> None:
        self._doing.object = escape(f"{translated(doing)}…") if self._waiting else ""
        self._bar.param.update(visible=self._waiting > 0, value=round(100 * done / total) if total else -1)

    def guarded(
        self, action: Callable[[], object], failed: Callable[[BaseException], object] | None = None
    ) -> Callable[..., None]:
        """A widget's handler for quick work, whose errors show in the page."""

        def handler(*events: object) -> None:
            self.forget_errors()
            try:
                action()
            except Exception as error:
                (failed or self.fail)(error)

        return handler

    def fail(self, error: BaseException) -> None:
        """Show an error under any others, until the visitor does something else."""
        if (shown := explanation(error, reveal=True)) not in self.message.object:
            self.message.object += shown

    def forget_errors(self) -> None:
        self.message.object = ""

    def submit(
        self,
        doing: str,
        work: Callable[[], _Result],
        then: Callable[[_Result], object],
        failed: Callable[[BaseException], object] | None = None,
        wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        """Do `work` in the thread, and then hand its result to `then` on the page, as long as it is `wanted`."""

        def report(stage: str, done: int = 0, total: int = 0) -> None:
            if self._closed or not wanted():
                raise _UnwantedError
            self.on_page(partial(self._progress, stage, done, total))

        def reported() -> _Result:
            report(doing)
            with execution(progress=report):
                return work()

        def finish(future: Future[_Result]) -> None:
            self._waiting -= 1
            try:
                if wanted():
                    then(future.result())
            except Exception as error:
                (failed or self.fail)(error)
            self._progress(doing)

        self._waiting += 1
        self._progress(doing)
        future = self._thread.submit(reported)
        if self._page is None:  # no server: a script or a notebook
            future.exception()
            finish(future)
        else:
            future.add_done_callback(lambda done: self.on_page(partial(finish, done)))
