"""Where the player's files are. Third-party ones stay in the packages that ship them."""

import re
from importlib.util import find_spec
from pathlib import Path


def _package(name: str) -> Path:
    spec = find_spec(name)  # without importing it
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


PLAYER = Path(__file__).parent / "player"
PLOTLY = _package("plotly") / "package_data" / "plotly.min.js"
MATH_FONT = _package("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"


def player_style() -> str:
    """The style sheets that `player.css` imports, as one text."""
    names = re.findall(r'@import "(.+)";', (PLAYER / "player.css").read_text(encoding="utf-8"))
    return "".join((PLAYER / name).read_text(encoding="utf-8") for name in names)
