"""Where and how blocks are computed. It changes the time a run takes, never its result."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how many parts are finished, and how many there are."""


@dataclass(frozen=True)
class Execution:
    threads: int = min(os.cpu_count() or 1, 4)
    block_size: int = 512
    progress: Progress | None = None


_CURRENT: ContextVar[Execution] = ContextVar("execution")


def current() -> Execution:
    return _CURRENT.get(Execution())


@contextmanager
def execution(
    *, threads: int | None = None, block_size: int | None = None, progress: Progress | None = None
) -> Iterator[None]:
    """Within this block, work uses these threads and block size [pixels], and reports to `progress`."""
    given: dict[str, Any] = {"threads": threads, "block_size": block_size, "progress": progress}
    token = _CURRENT.set(replace(current(), **{k: v for k, v in given.items() if v is not None}))
    try:
        yield
    finally:
        _CURRENT.reset(token)


def report(doing: str, done: int, total: int) -> None:
    if progress := current().progress:
        progress(doing, done, total)


def map_in_order(function: Callable[[T], R], items: Sequence[T], doing: str) -> Iterator[R]:
    """Results in the order of the items. Few are under way at once, which bounds the memory."""
    how = current()
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(how.threads))
        waiting: deque[Any] = deque()
        stack.callback(lambda: [future.cancel() for future in waiting])
        for done in range(len(items)):
            for item in items[done + len(waiting) : done + how.threads + 1]:
                waiting.append(pool.submit(function, item))
            yield waiting.popleft().result()
            report(doing, done + 1, len(items))
