"""The one way by which other threads change a visitor's page.

Bokeh 3.9 builds a page and runs its callbacks on the server's event loop; 3.10 does both in a pool of threads.
Both hold the page's lock during a callback. So nothing here depends on the thread that calls it: changes wait
in a queue, and are made in order, on the event loop, with that lock.

A next-tick callback would not do. Adding one is itself a change to the document, which a hold in another thread
can swallow.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from contextvars import Context

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc


class PageChanges:
    """Changes wait until the page is `ready`, since a browser that is still building it can lose them."""

    def __init__(self, document: Document, failed: Callable[[BaseException], None]) -> None:
        self._document, self._failed = document, failed
        self._queue: deque[Callable[[], object]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._rounds = 0

    async def ready(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._wake()

    def add(self, change: Callable[[], object]) -> None:
        self._queue.append(change)
        self._wake()

    def _wake(self) -> None:
        if self._loop and not self._loop.is_closed():
            # In an empty context, since the caller's may say that it holds the lock or reports progress.
            Context().run(asyncio.run_coroutine_threadsafe, self._take_lock(), self._loop)

    async def _take_lock(self) -> None:
        if self._queue and (session := self._document.session_context):
            await session.with_locked_document(self._make)
            made = self._rounds = self._rounds + 1
            await asyncio.sleep(0.1)
            if made == self._rounds and not session.destroyed:
                await session.with_locked_document(self._nudge)

    async def _nudge(self, document: Document) -> None:
        """Panel keeps back a message that is queued just as the one before has gone, until there is another."""
        with set_curdoc(document), pn.io.hold(document):
            for root in document.roots[:1]:
                root.tags = [self._rounds]

    async def _make(self, document: Document) -> None:
        while self._queue:
            with set_curdoc(document), pn.io.hold(document):
                try:
                    self._queue.popleft()()
                except Exception as error:
                    self._failed(error)
            await asyncio.sleep(0)  # other visitors get their turn
