"""Where the `assets` and `data` folders are, in a checkout and in an installed wheel."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["assets", "data"]) -> Path:
    """Return the folder inside the installed package, or else at the top of the checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parents[1] / folder
