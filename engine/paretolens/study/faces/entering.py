"""What the page and the terminal need of experiments by hand, beyond the public commands."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from paretolens.arrays import Ints
from paretolens.evaluation.repeats import CANCELLED
from paretolens.study.experiments import asking
from paretolens.study.experiments.entries import entry_of, error_of
from paretolens.study.experiments.recording import Recorded
from paretolens.study.faces.experimenting import Experimenting


class Entering(Experimenting):
    CANCELLED = CANCELLED

    def enter(
        self, rows: Iterable[tuple[int | None, int | None, Mapping[str, Any], str]]
    ) -> Recorded:
        """Store all rows of the page's grid or none. Each has a design, the number of its
        measurement, its cells by name, and what was typed about a failure.
        """
        with self._runs.exclusive():
            problem = self._snapshot().problem
            typed = [
                entry_of(problem, cells, error_of(error), design=design, number=number)
                for design, number, cells, error in rows
            ]
            return self._record(typed, from_sheet=False)

    def make_due(self, count: int) -> Ints:
        """Do `suggest` without its table and its warning."""
        return asking.suggest(self._store, self._runs, self._snapshot, count, None)

    def check_sheet(self, path: Path) -> None:
        """Refuse now what `write_sheet` would."""
        from paretolens.study.experiments import lab_sheet

        lab_sheet.format_of(path, self._snapshot())

    def render_sheet(self, form: str) -> bytes:
        from paretolens.study.experiments import lab_sheet

        return lab_sheet.render(self._snapshot(), form)
