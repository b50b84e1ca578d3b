"""`evapolab dashboard`."""

import errno
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from evapolab._locations import kept_runs
from evapolab._messages import Message, joined
from evapolab.cli.speaking import say
from evapolab.errors import InputError

_LOCAL = ("localhost", "127.0.0.1")


def dashboard(
    runs: Annotated[
        list[Path] | None, Argument(help="Saved runs to open, or folders of runs and data.")
    ] = None,
    port: Annotated[int, Option(help="Port to listen on.", min=1, max=65535)] = 5006,
    browser: Annotated[bool, Option(help="Open it in the browser.")] = True,
    address: Annotated[
        str, Option(help="Address to listen on; 0.0.0.0 lets other computers in.")
    ] = "127.0.0.1",
    allow_origin: Annotated[
        list[str] | None, Option(help="HOST:PORT by which visitors reach it. Repeatable.")
    ] = None,
    max_upload: Annotated[
        float | None, Option(help="Megabytes that a visitor may upload. Default: 1500.", min=0)
    ] = None,
) -> None:
    """Compare runs in the browser."""
    folders = [path.parent if path.name == "run.json" else path for path in runs or ()]
    for folder in folders:
        if not folder.is_dir():
            raise InputError(
                "There is no folder {folder}. Name saved runs, or folders that hold runs or data.",
                folder=folder,
            )
    import panel as pn

    from evapolab.dashboard import create_app
    from evapolab.dashboard.app import warm_up

    # Runs kept from notebooks are private, so they are offered only while no other computer can connect.
    kept = [kept_runs()] if address in _LOCAL else []
    limit = {} if max_upload is None else {"upload_megabytes": max_upload}
    readable = joined([Message("the samples"), *map(str, (*folders, *kept))], ", ")
    say(Message("Visitors can read: {folders}", folders=readable))
    # On the first click in a tab that was built late, Bokeh's page sends the button whole and not by its name.
    warnings.filterwarnings("ignore", "reference already known")
    warm_up()
    try:
        pn.serve(
            lambda: create_app(folders, also_read=kept, **limit),
            port=port,
            address=address,
            show=browser,
            title="evapolab",
            websocket_origin=[f"{host}:{port}" for host in dict.fromkeys((*_LOCAL, address))]
            + (allow_origin or []),
        )
    except OSError as error:
        cure = Message("Check --address and --port.")
        if error.errno == errno.EADDRINUSE:
            cure = Message("Choose another with --port.")
        cause = Message(
            "Cannot listen on {address}, port {port} ({why}).", address=address, port=port, why=error.strerror
        )
        raise InputError(joined([cause, cure])) from error
