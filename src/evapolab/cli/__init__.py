"""The `evapolab` command. Each command imports what it needs when it runs, so `--help` is quick."""

import os
import sys
from argparse import ArgumentParser
from typing import Annotated

from typer import Exit, Option

from evapolab._language import set_language
from evapolab._messages import Message, language, translated
from evapolab._version import __version__
from evapolab.cli import (
    assignments,
    course,
    downloading,
    inspecting,
    reporting,
    running,
    samples,
    series,
    serving,
)
from evapolab.cli.options import LANGUAGE_VARIABLE, Language, spread
from evapolab.cli.speaking import app, say, with_help
from evapolab.errors import CalibrationError, InputError

app.command()(spread(course.lab))
app.command()(spread(assignments.assignments))
app.command()(spread(serving.dashboard))
app.command()(spread(running.run))
app.command()(spread(series.series))
app.command()(spread(reporting.report))
app.command()(spread(inspecting.inspect))
app.command()(spread(downloading.download))
app.command()(spread(samples.samples))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"evapolab {__version__}")
        raise Exit


@app.callback()
def _root(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
    language: Language = None,
) -> None:
    """Maps of evapotranspiration from satellite images, by SEBAL and METRIC."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command. A fault that the user can cure is one plain message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows code page has no Greek letters
            stream.reconfigure(errors="replace")
    # The language is read first and for all commands, since their help and their errors need it.
    (early := ArgumentParser(add_help=False, allow_abbrev=False)).add_argument("--language", nargs="?")
    before = language()
    try:
        set_language(
            early.parse_known_args(arguments)[0].language or os.environ.get(LANGUAGE_VARIABLE) or "en"
        )
        with_help(translated)(arguments, prog_name="evapolab")
    except (InputError, CalibrationError) as error:
        say(Message("Error: {error}", error=error), file=sys.stderr)
        sys.exit(2)
    finally:
        set_language(before)
