"""Where and how blocks are computed. It changes the time a run takes, never its result."""

import operator
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from rasterio.windows import Window

from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
R = TypeVar("R")

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how many parts are finished, and how many there are."""

_TILE = 512  # files are tiled by this or by half of it, and a tile that two blocks share is decoded twice
_LAYERS_A_BLOCK = 4
_PATIENCE = 30  # seconds to wait for a cluster to answer


@dataclass(frozen=True)
class Execution:
    threads: int = min(os.cpu_count() or 1, 4)
    block_size: int = 1536
    progress: Progress | None = None
    client: "Client | None" = None


_CURRENT: ContextVar[Execution] = ContextVar("execution")


def current() -> Execution:
    return _CURRENT.get(Execution())


def _connected(scheduler: "Client | str", stack: ExitStack) -> "Client":
    """The client itself, or one for an address, with at least one worker behind it."""
    from distributed import Client

    try:
        client = (
            scheduler
            if isinstance(scheduler, Client)
            else stack.enter_context(Client(scheduler, timeout=_PATIENCE, set_as_default=False))
        )
        client.wait_for_workers(1, timeout=_PATIENCE)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            "No dask scheduler with a worker answers at {scheduler} ({error}). Start `dask scheduler` and `dask "
            "worker ADDRESS`, or leave the scheduler out to work on this computer.",
            scheduler=scheduler,
            error=error,
        ) from error
    return client


@contextmanager
def execution(
    *,
    threads: int | None = None,
    block_size: int | None = None,
    scheduler: "Client | str | None" = None,
    progress: Progress | None = None,
) -> Iterator[None]:
    """Say how the work inside this `with` block is done. None of it changes a result.

    Parameters
    ----------
    threads
        How many blocks are computed at once. By default one a core, up to 4.
    block_size
        A block has about this many pixels, squared. By default 1536.
    scheduler
        A `dask.distributed` client or a scheduler's address, to work on a cluster.
    progress
        Called with what is being done, the parts finished, and their number.
    """
    for name, value in (("threads", threads), ("block_size", block_size)):
        if value is not None and not (isinstance(value, int) and value > 0):
            raise InputError(
                "{name} must be a whole number above 0, not {value!r}.", name=Arg(name), value=value
            )
    with ExitStack() as stack:
        client = None if scheduler is None else _connected(scheduler, stack)
        now = current()
        how = Execution(
            threads or now.threads,
            block_size or now.block_size,
            progress or now.progress,
            client or now.client,
        )
        token = _CURRENT.set(how)
        stack.callback(_CURRENT.reset, token)
        yield


def report(doing: str, done: int, total: int) -> None:
    if progress := current().progress:
        progress(doing, done, total)


def block_shape(layers: int = 1) -> tuple[int, int]:
    """Rows and columns of a block. It is wide, which suits files stored in rows, and shrinks for many layers."""
    size = current().block_size
    if size < _TILE:
        return size, size
    across = size**2 * min(layers, _LAYERS_A_BLOCK) // layers // _TILE**2
    return (_TILE, _TILE * across) if across else (_TILE // 2, _TILE)


def blocks_of(grid: Grid, layers: int = 1) -> list[Window]:
    return list(grid.blocks(*block_shape(layers)))


def itself(value: T) -> T:
    return value


def map_in_order(
    function: Callable[[T], R], items: Sequence[T], doing: str, portable: bool = False
) -> Iterator[R]:
    """Results in the order of the items. Few are under way at once, which bounds the memory.

    A `portable` function can be pickled, and goes to the cluster if there is one.
    """
    how = current()
    waiting: deque[Future[R]] = deque()
    with ExitStack() as stack:
        if portable and how.client is not None:
            # As a task's result the function is sent once, and is made again if its worker dies.
            shared = how.client.submit(itself, function, pure=False)
            submit: Callable[[T], Any] = partial(how.client.submit, operator.call, shared, pure=False)
            ahead = 2 * max(1, sum(how.client.nthreads().values()))
            stack.enter_context(_cluster_faults())
        else:
            pool: Any = stack.enter_context(ThreadPoolExecutor(how.threads))
            submit = partial(pool.submit, function)
            ahead = how.threads + 1
        stack.callback(lambda: [future.cancel() for future in waiting])
        for done in range(len(items)):
            waiting.extend(submit(item) for item in items[done + len(waiting) : done + ahead])
            yield waiting.popleft().result()
            report(doing, done + 1, len(items))


class ClusterError(InputError):
    """The cluster failed, through no fault of the scene that it was working on."""


@contextmanager
def _cluster_faults() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (KilledWorker, CancelledError) as error:
        raise ClusterError(
            "The cluster lost its scheduler, or its workers keep dying ({kind}). Nothing was half written. Give "
            "the workers more memory, and run it again.",
            kind=type(error).__name__,
        ) from error
