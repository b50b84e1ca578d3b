"""`evapolab samples`."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from evapolab._messages import _

if TYPE_CHECKING:
    from evapolab.samples.catalogue import Listing


def _described(sample: "Listing") -> str:
    from evapolab.samples import label

    if not sample.downloads:
        state = _("shipped with evapolab")
    elif sample.at_hand:
        state = _("at hand in {folder}", folder=sample.folder)
    else:
        count, state = len(sample.downloads), _("not fetched")
        if whole := count - len(sample.lacking(sample.downloads)):
            state = _("incomplete ({whole} of {count} downloads are whole)", whole=whole, count=count)
        state += ". " + _("Fetch it with: evapolab samples {name}", name=sample.name)
    about = f"{label(sample.manifest['title'])}. {label(sample.manifest['credit'])}"
    wrapped = textwrap.fill(about, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return f"{sample.name}: {sample.megabytes:.2g} MB, {state}\n{wrapped}"


def samples(
    names: Annotated[
        list[str] | None, Argument(help="Samples to fetch, such as mead. Default: only list them all.")
    ] = None,
    folder: Annotated[
        Path | None, Option("--from", metavar="FOLDER", help="Copy the files from here, with no network.")
    ] = None,
) -> None:
    """List the samples, or fetch those that are not shipped."""
    from evapolab.samples import catalogue, fetching

    chosen = [catalogue.listing(name) for name in names or ()]
    if folder is not None:
        chosen = chosen or catalogue.having("downloads")
    for sample in chosen:
        if folder is None:
            fetching.fetch(sample)
        else:
            fetching.copy_from(sample, folder)
    print(*map(_described, chosen or catalogue.listings().values()), sep="\n\n")
