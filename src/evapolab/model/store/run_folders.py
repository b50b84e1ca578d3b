"""A run as a folder: `<layer>.tif` and `run.json`."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.model.method.wiring import LAYERS
from evapolab.model.store.fingerprints import fingerprint, fingerprint_of
from evapolab.model.store.folders import recover, replace_text, whole_folder
from evapolab.model.store.geotiffs import Attributes, LayerFiles, Reader, write_layers
from evapolab.model.store.ownership import Claim
from evapolab.model.store.records import FORMAT_VERSION, RECORD, RunRecord


def _files(layers: Sequence[str]) -> list[str]:
    return [*(f"{name}.tif" for name in layers), RECORD]


def _listed_files(folder: Path) -> list[str]:
    with suppress(InputError), refusing_damage(folder):
        record = read_record(folder)
        if record["package_version"] and {*record["layers"]} <= LAYERS.keys():
            return _files(record["layers"])
    return []


def run_claim(layers: Sequence[str], inputs: Collection[Path]) -> Claim:
    return Claim(RECORD, _files(layers), _listed_files, inputs)


def _record(record: RunRecord, means: Mapping[str, float]) -> str:
    """The record as text, with the means of the maps that were written."""
    written = {name: mean for name, mean in means.items() if name != "quality"}
    return (
        json.dumps({**record, "means": {**record["means"], **written}}, indent=1, ensure_ascii=False) + "\n"
    )


def write_run(
    folder: Path,
    record: RunRecord,
    grid: Grid,
    read: Reader,
    attributes: Mapping[str, Attributes],
    overwrite: bool,
    claim: Claim,
) -> None:
    """Write the layers named in `attributes`, block by block, and the record: all of it or nothing."""
    with whole_folder(folder, overwrite, claim) as unfinished:
        means = write_layers(unfinished, grid, read, attributes)
        (unfinished / RECORD).write_text(_record(record, means), encoding="utf-8")


def rewrite_record(folder: Path, record: RunRecord) -> None:
    replace_text(folder / RECORD, _record(record, {}))


@contextmanager
def refusing_damage(folder: Path, file: str = RECORD) -> Iterator[None]:
    """Whatever goes wrong while a record is taken apart is that file's fault."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            "{file} is damaged ({error}). Restore it, or save the result again in a new folder.",
            file=folder / file,
            error=error,
        ) from error


def parsed_record(folder: Path, file: str) -> Any:
    with refusing_damage(folder, file):
        record = json.loads((folder / file).read_text(encoding="utf-8-sig"))
        newer = record["format_version"] > FORMAT_VERSION
    if newer:
        raise InputError(
            "{folder} has format version {found}, from a newer evapolab; this one reads up to {known}. Upgrade "
            "evapolab.",
            folder=folder,
            found=record["format_version"],
            known=FORMAT_VERSION,
        )
    return record


def read_record(folder: Path) -> RunRecord:
    recover(folder)
    if not (folder / RECORD).is_file():
        raise InputError(
            "{folder} is not a saved run: it has no run.json. Name the folder that was saved. A series opens "
            "with load_series.",
            folder=folder,
        )
    return parsed_record(folder, RECORD)


def refuse_lost(folder: Path, layers: Iterable[str], cure: str) -> None:
    if missing := ", ".join(f"{name}.tif" for name in layers if not (folder / f"{name}.tif").is_file()):
        raise InputError(
            "{path} has lost {missing}. Restore them, or {cure}.", path=folder, missing=missing, cure=cure
        )


def layer_files(folder: Path, record: RunRecord, layers: tuple[str, ...]) -> LayerFiles:
    """A reader of these layers of this run, and of no run that takes its place."""
    rows, columns = record["grid"]["shape"]
    with refusing_damage(folder):
        opened = fingerprint(record, layers)
    return LayerFiles(
        folder, layers, (rows, columns), partial(fingerprint_of, folder / RECORD, layers), opened
    )
