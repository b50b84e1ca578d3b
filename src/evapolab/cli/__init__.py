"""The `evapolab` command. Each command imports what it needs when it runs, so `--help` is quick."""

import sys
from typing import Annotated

import typer

from evapolab._messages import Message
from evapolab._version import __version__
from evapolab.cli import course, downloading, inspecting, running, samples, series, serving
from evapolab.errors import CalibrationError, InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(course.lab)
app.command()(serving.dashboard)
app.command()(running.run)
app.command()(series.series)
app.command()(inspecting.inspect)
app.command()(downloading.download)
app.command()(samples.samples)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"evapolab {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help=Message("Show the version."))
    ] = False,
) -> None:
    """Maps of evapotranspiration from satellite images, by SEBAL and METRIC."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command. A fault that the user can cure is one plain message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows code page has no Greek letters
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="evapolab")
    except (InputError, CalibrationError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
