"""Every kind of segment, by the name of its law. A new law is entered here."""

from typing import Annotated

from camcore.motion.laws import LAWS
from camcore.motion.segment import Dwell, Move, Segment
from camcore.settings import by_kind

KINDS: dict[str, type[Segment]] = {"dwell": Dwell, **dict.fromkeys(LAWS, Move)}
AnySegment = Annotated[Dwell | Move, by_kind("law", KINDS)]
