"""What every picture shares: a figure that needs no screen, and a file that is the same on each run."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

from fixed_format_io.errors import InputError
from legacy_port.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each format's metadata would otherwise hold the time or matplotlib's version.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {"Software": None},
    ".svg": {"Date": None, "Creator": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure; the size is in inches."""
    return cast("Figure", require("matplotlib.figure").Figure((width, height), layout="constrained"))


def literal(text: str) -> str:
    """A user's text as a label; matplotlib would read what stands between dollar signs as mathematics."""
    return text.replace("$", r"\$")


def save_figure(figure: "Figure", path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in _METADATA:
        raise InputError(f"a picture's name must end in .png, .svg or .pdf, not {path.suffix!r}")
    with require("matplotlib").rc_context({"svg.hashsalt": "legacy-port"}):
        figure.savefig(path, dpi=120, metadata=_METADATA[suffix])
