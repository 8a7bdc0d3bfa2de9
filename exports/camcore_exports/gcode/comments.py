"""Text made harmless for a control."""

import re
import textwrap
import unicodedata

WIDTH = 76
_SPELLED = str.maketrans({"°": " deg", "±": "+/-", "(": "[", ")": "]", "µ": "u", "ß": "ss"})
_CONTINUED = "- "  # keeps a user's words off the start of a comment, where LinuxCNC obeys them


def comment_lines(text: str) -> list[str]:
    """Short lines of plain ASCII. `text` must begin with the project's words, not a user's."""
    letters = unicodedata.normalize("NFKD", text.translate(_SPELLED))
    letters = "".join(c for c in letters if not unicodedata.combining(c))
    plain = re.sub(r"[^A-Za-z0-9 .,:+\-/=_\[\]']", "_", re.sub(r"\s+", " ", letters))
    return textwrap.wrap(plain, WIDTH, subsequent_indent=_CONTINUED)
