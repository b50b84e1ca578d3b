"""Choosing the language of what is shown. Names in code and saved files stay English."""

import re

from evapolab._messages import CATALOGUES, speak
from evapolab.errors import InputError


def known(code: str) -> str:
    """English or a catalogue's language, from a code such as pt or pt-BR."""
    if (short := re.split("[-_]", str(code).lower())[0]) not in ("en", *CATALOGUES):
        raise InputError(
            "There is no language '{code}'. Choose en for English or pt for Portuguese.", code=code
        )
    return short


def set_language(code: str) -> None:
    """For the whole process: a command, a notebook's kernel, or a dashboard with all its visitors."""
    speak(known(code))
