"""Small synthetic inputs, a folder each, installed with the package."""

from pathlib import Path

FOLDER = Path(__file__).parent


def catalogue() -> dict[str, str]:
    """Each example's name, with the first line of its ABOUT file."""
    return {
        about.parent.name: about.read_text(encoding="utf-8").partition("\n")[0]
        for about in sorted(FOLDER.glob("*/ABOUT"))
    }
