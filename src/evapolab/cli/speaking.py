"""What the commands print: in the chosen language, and with each argument as it is typed here."""

import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TextIO

from typer import Typer
from typer.core import TyperCommand, TyperGroup, TyperOption
from typer.main import get_group

from evapolab._messages import Arg, Message, _, text_of, translated

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
_LOG_EVERY = 5  # seconds


def _commands(root: TyperGroup) -> list[TyperCommand | TyperGroup]:
    return [root, *(command for command in root.commands.values() if isinstance(command, TyperCommand))]


def with_help(reword: Callable[[str], str]) -> TyperGroup:
    """The commands, with each line of their help passed through `reword`."""
    for command in _commands(root := get_group(app)):
        for part in (command, *command.params):
            for name in ("help", "rich_help_panel"):
                if isinstance(text := getattr(part, name, None), str):
                    setattr(part, name, reword(text))
    return root


@cache
def _options() -> dict[str | None, TyperOption]:
    """By name. Where commands share one, it is that of the first."""
    parts = [part for command in _commands(get_group(app)) for part in command.params]
    return {part.name: part for part in reversed(parts) if isinstance(part, TyperOption)}


def _typed(value: object) -> str:
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return f'"{text}"' if " " in text else text


def as_option(arg: Arg) -> str:
    from evapolab.model.settings.fields import DECLARATIONS

    option = _options().get(arg.name)
    if (setting := DECLARATIONS.get(arg.name)) and not (option and {*arg.given}.isdisjoint(setting.choices)):
        return f"--set {arg.name}={_typed(*arg.given or ['...']).lower()}"
    if option is None:
        return _("{argument} in Python", argument=translated(arg))
    match arg.given:
        case (False,) if option.secondary_opts:
            return option.secondary_opts[0]
        case (dict(pairs),):
            return " ".join(f'{option.opts[0]} "{name}={value}"' for name, value in pairs.items())
        case (value,) if not isinstance(value, bool):
            return f"{option.opts[0]} {_typed(value)}"
    return option.opts[0]


def say(*lines: object, file: TextIO | None = None) -> None:
    print(*(translated(text_of(line), as_option) for line in lines), sep="\n", file=file, flush=True)


@contextmanager
def warnings_as_notes(kind: type[Warning]) -> Iterator[None]:
    """Print warnings as plain lines when the work ends, even if it ends in an error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", kind)
        try:
            yield
        finally:
            for warning in caught:
                say(Message("Note: {note}", note=warning.message), file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A progress callback that draws a bar for each kind of work on a terminal, and a line now and then in a log."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, TaskID

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        tasks: dict[str, TaskID] = {}
        logged = [time.monotonic()]

        def report(doing: str, done: int, total: int) -> None:
            if doing not in tasks:
                tasks[doing] = bars.add_task(escape(translated(doing)))
            bars.update(tasks[doing], completed=done, total=total)
            if not console.is_terminal and time.monotonic() - logged[0] > _LOG_EVERY:
                logged[0] = time.monotonic()
                say(
                    Message("{doing}: {done} of {total}", doing=doing, done=done, total=total),
                    file=sys.stderr,
                )

        yield report


@contextmanager
def working(scheduler: str | None = None) -> Iterator[None]:
    """Show the progress of runs and saves. SIGTERM stops them as Ctrl-C does, and so leaves nothing half written."""
    from evapolab import execution

    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with progress_bars() as report, execution(progress=report, scheduler=scheduler):
            yield
    finally:
        signal.signal(signal.SIGTERM, before)
