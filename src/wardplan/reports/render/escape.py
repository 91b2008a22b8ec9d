"""Users' text made harmless: it must not act as markup or as control codes."""

import re

from rich.text import Text

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def safe(text: str, style: str = "") -> Text:
    """For the terminal."""
    return Text(printable(text), style)
