"""Filling the cache with a sample's files, from the network or a folder. A file appears whole or not at all."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from evapolab._messages import Message, _, joined, text_of, translated
from evapolab.errors import InputError
from evapolab.model.engine.execution import current, report
from evapolab.samples.catalogue import File, Listing
from evapolab.samples.mead_weather import plain_weather

_CONVERTERS: dict[str, Callable[[Path], bytes]] = {"mead": plain_weather}
_DEPTH = 4  # enough to reach a scene's files from the folder above a cache


def fetch(sample: Listing) -> None:
    """Download the files that are absent or damaged."""
    if lacking := sample.lacking(sample.downloads):
        from evapolab.samples.server import Server, Unavailable  # pooch and requests are slow to import

        server = Server()
        with _progress(sample, lacking) as show:
            for done, file in enumerate(lacking):
                show(done)
                try:
                    with _placing(sample, file) as path:
                        server.download(file, path)
                except Unavailable as cause:
                    raise InputError(_not_fetched(sample, file, text_of(cause))) from None
            show(len(lacking))
    _convert(sample)


def copy_from(sample: Listing, folder: Path) -> None:
    """Take the files that are absent or damaged from a folder, however they are laid out in it."""
    if not folder.is_dir():
        raise InputError(
            "There is no folder {folder}. Name the one that holds the files of '{sample}'.",
            folder=folder,
            sample=sample.name,
        )
    offered = [path for depth in range(_DEPTH + 1) for path in folder.glob("*/" * depth + "*")]
    faults = []
    for file in sample.lacking(sample.downloads):
        name = Path(file.name).name
        namesakes = [path for path in offered if path.name.lower() == name.lower()]
        if (whole := next(filter(file.is_at, namesakes), None)) is None:
            faults.append(
                Message("{name} is damaged or changed", name=name)
                if namesakes
                else Message("{name} is missing", name=name)
            )
            continue
        with _placing(sample, file) as path:
            shutil.copyfile(whole, path)
    if faults:
        more = Message("and {count} more", count=len(faults) - 3) if len(faults) > 3 else ""
        raise InputError(
            "{folder} does not hold all of '{sample}': {faults}. Run `evapolab samples {sample}` on a connected "
            "computer, and copy the folder that it names.",
            folder=folder,
            sample=sample.name,
            faults=joined([*faults[:3], more], "; "),
        )
    _convert(sample)


def _convert(sample: Listing) -> None:
    for file in sample.lacking(sample.conversions):
        with _placing(sample, file) as path:
            path.write_bytes(_CONVERTERS[sample.name](sample.folder))


@contextmanager
def _placing(sample: Listing, file: File) -> Iterator[Path]:
    """A private path to write the file to. Once checked, it takes its place, unless another process was first."""
    target = sample.folder / file.name
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".part-", dir=sample.folder) as private:
            yield (path := Path(private, target.name))
            if not file.is_at(path):
                raise OSError(Message("{name} came out with the wrong checksum", name=target.name))
            if not file.is_at(target):
                path.replace(target)
    except OSError as error:
        raise InputError(
            "The sample '{sample}' cannot be stored in {folder} ({cause}). Set EVAPOLAB_CACHE to a folder that "
            "you can write to, with {mb:.0f} MB free.",
            sample=sample.name,
            folder=sample.folder,
            cause=error.strerror or error,
            mb=sample.megabytes,
        ) from error


@contextmanager
def _progress(sample: Listing, lacking: list[File]) -> Iterator[Callable[[int], None]]:
    """Progress goes to the caller's `execution(progress=...)`, or else to a bar in the terminal or notebook."""
    doing = Message("Fetching the sample {sample}", sample=sample.name)
    if current().progress:
        yield lambda done: report(doing, done, len(lacking))
        return
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    console, size = Console(stderr=True), sum(file.size for file in lacking)
    if not (console.is_terminal or console.is_jupyter):  # a log gets the bar only at the end
        line = _("Fetching the sample {sample} into {folder}", sample=sample.name, folder=sample.folder)
        print(line, file=sys.stderr, flush=True)
    with Progress(translated(doing), BarColumn(), DownloadColumn(), console=console) as bar:
        task = bar.add_task(doing, total=size)
        yield lambda done: bar.update(task, completed=sum(file.size for file in lacking[:done]), refresh=True)


def _not_fetched(sample: Listing, file: File, cause: str) -> str:
    name = Path(file.name).name
    state = Message("{name} did not arrive.", name=name)
    if (sample.folder / file.name).exists():
        state = Message("{name} is damaged in the cache.", name=name)
    return Message(
        "The sample '{sample}' could not be fetched: {cause}. {state} Try again when connected; what has "
        "arrived is kept. Without a network, run `evapolab samples {sample}` on another computer, copy the folder "
        "that it names, and run `evapolab samples {sample} --from FOLDER` here. The other samples need no network.",
        sample=sample.name,
        cause=cause,
        state=state,
    )
