"""A post: one control's dialect, as data."""

from pathlib import Path
from typing import Literal

from camcore.errors import InputError, blame
from camcore.files.text import read_toml
from camcore.settings import Settings, suggest
from camcore.units import Units

SHIPPED = Path(__file__).parent / "posts"


class Post(Settings):
    format: Literal[1]
    process: Literal["mill", "edm"]
    extension: str = "nc"
    decimals: dict[Units, int]
    start: tuple[str, ...]
    end: tuple[str, ...]

    def step(self, units: Units) -> float:
        """One unit of the last printed decimal."""
        return 10.0 ** -self.decimals[units]


def load_post(name: str, process: str) -> Post:
    posts = {}
    for path in sorted(SHIPPED.glob("*.toml")):
        with blame(path):
            posts[path.stem] = Post.read(read_toml(path))
    known = [key for key, post in posts.items() if post.process == process]
    if name not in known:
        raise InputError(
            f"{process}.post: {name!r} is not a {process} post. {suggest(name, known)}"
        )
    return posts[name]
