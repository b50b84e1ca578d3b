"""From a file's bytes to its text."""

from math import inf

import charset_normalizer

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]  # the last takes any bytes


def as_text(raw: bytes) -> str:
    """The library is kept from judging how the text looks, for which it takes a short UTF-8 file for Windows'.

    >>> as_text("25 °C".encode("cp1252")), as_text("25 °C".encode("utf-8"))
    ('25 °C', '25 °C')
    """
    found = charset_normalizer.from_bytes(
        raw, steps=1, chunk_size=1, threshold=inf, cp_isolation=_ENCODINGS, preemptive_behaviour=False
    )
    return str(found.best())
