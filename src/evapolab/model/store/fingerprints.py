"""Whether a folder still holds the result that it held."""

import hashlib
import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from evapolab.inputs.reopening import identity
from evapolab.model.store.records import RunRecord


def fingerprint(record: RunRecord, layers: Sequence[str] = ()) -> str:
    """SHA-256 of all that tells one run's daily ET, and these layers, from another's.

    It is the same wherever the inputs lie, and whichever other layers were saved. Means are rounded, since
    their last digits depend on the size of the blocks.
    """
    facts = {
        **{key: value for key, value in record.items() if key != "messages"},  # they only repeat the notes
        "inputs": {part: identity(source) for part, source in record["inputs"].items()},
        "layers": None,
        "means": {name: f"{record['means'].get(name, 0):.10g}" for name in ("et_daily", *layers)},
    }
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def fingerprint_of(record: Path, layers: tuple[str, ...] = ()) -> str | None:
    """That of the `run.json` now on disk; None if it is gone or damaged. It is read only if it has changed."""
    try:
        now = record.stat()
        return _of_version(record, layers, now.st_ino, now.st_size, now.st_mtime_ns, now.st_ctime_ns)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


@lru_cache(maxsize=4096)
def _of_version(record: Path, layers: tuple[str, ...], *version: int) -> str:
    return fingerprint(json.loads(record.read_text(encoding="utf-8-sig")), layers)
