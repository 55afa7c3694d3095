"""The example problems that come with Paretolens."""

from pathlib import Path
from typing import Literal

from paretolens.resources import bundled

FIRST = "crashworthiness"  # the one that a newcomer should try first


def example_files(
    kind: Literal["examples", "experiments", "test_problems"] | None = None,
) -> dict[str, Path]:
    """Return {name: formula file}, of one kind or of all."""
    files = bundled("data").glob(f"{kind or '*'}/*.toml")
    ordered = sorted(files, key=lambda file: (file.stem != FIRST, file.parent.name, file.stem))
    return {file.stem: file for file in ordered}


def find_example(name: str) -> Path | None:
    """Return the file of an example, whatever the case and separators of its name."""
    return example_files().get(name.strip().lower().replace("_", "-").replace(" ", "-"))
