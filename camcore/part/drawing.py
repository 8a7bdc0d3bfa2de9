"""The `[drawing]` table."""

from camcore.settings import Settings


class Drawing(Settings):
    """What the drawing's title block says."""

    number: str = ""
    revision: str = ""
    material: str = ""
    hardness: str = ""
    finish: str = ""
    author: str = ""
