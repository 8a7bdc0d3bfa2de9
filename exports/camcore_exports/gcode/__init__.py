"""Machine programs: posts, the writer, and the reader that proves what was written."""

from camcore_exports.gcode.post import post_text, posts
from camcore_exports.gcode.program import Program
from camcore_exports.gcode.verification import Verification, verify

__all__ = ["Program", "Verification", "post_text", "posts", "verify"]
