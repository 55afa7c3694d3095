"""A study's commands for experiments by hand: asking what to try, and telling what happened."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paretolens import wording
from paretolens.errors import whole_number
from paretolens.search.given import Repeat
from paretolens.study.experiments import asking, entries, expecting, recording
from paretolens.study.experiments.entries import Entry
from paretolens.study.experiments.recording import Recorded
from paretolens.study.faces.held import Held
from paretolens.study.running import planning
from paretolens.study.views import exporting

if TYPE_CHECKING:
    import pandas as pd


class Experimenting(Held):
    def suggest(self, count: int = 4, seed: int | None = None) -> "pd.DataFrame":
        """Return new designs to try, by id and in the order in which to try them.

        They are stored as "pending", so asking again gives others. Each has its variables, "why",
        and once there are results, "y_expected", "y_low" and "y_high" for each output "y".
        """
        count = whole_number("The number of experiments", count, 1)
        seed = None if seed is None else whole_number("The seed", seed, 0)
        ids = asking.suggest(self._store, self._runs, self._snapshot, count, seed)
        if len(ids) < count:
            left = wording.count(len(ids), "untried design")
            warnings.warn(f"Only {left} could be found, not {count:,}.", stacklevel=2)
        return asking.table(self._snapshot(), ids)

    def record(
        self,
        design: int | Mapping[str, Any],
        values: Mapping[str, Any] | None = None,
        *,
        failed: str | None = None,
    ) -> int:
        """Store what was measured for a design, or why it `failed`, and return the design's id.

        Doing so again is a repeat. A variable among the `values` is a setting as it really was.
        An experiment of your own has its variables in place of an id. A result far outside what
        was expected is stored, with a warning.
        """
        with self._runs.exclusive():
            entry = asking.entry_for(self._snapshot(), design, values, failed)
            recorded = self._record([entry], from_sheet=False)
        for warning in recorded.warnings:
            warnings.warn(warning, stacklevel=2)
        return recorded.designs[-1]

    def cancel(self, ids: int | Iterable[int]) -> None:
        """Call off experiments that are due. They are not suggested again."""
        with self._runs.exclusive():
            requests = asking.due_among(self._snapshot(), ids)
            self._record(
                [entries.cancelled(r.design, r.number) for r in requests], from_sheet=False
            )

    def measure_again(self, ids: int | Iterable[int], *, time_limit: float | None = None) -> None:
        """Evaluate designs once more. If a person is the model, that becomes due."""
        designs = asking.repeatable(self._snapshot(), ids)
        if designs and self.problem.model is not None:
            self._carry_out(
                planning.plan(Repeat(designs), len(designs), 0, 1, time_limit=time_limit)
            )
        elif designs:
            with self._runs.exclusive():
                asking.request_again(self._store, self._snapshot(), designs)

    def predict(self, designs: Any) -> "pd.DataFrame":
        """Estimate the true outputs of designs, given as a DataFrame of their variables.

        Each output "y" has "y_low" and "y_high", between which it lies nine times in ten.
        """
        return expecting.predictions(self._snapshot(), designs)

    def write_sheet(self, path: str | os.PathLike[str]) -> None:
        """Write the experiments that are due as a lab sheet, .xlsx or .csv."""
        from paretolens.study.experiments import lab_sheet

        file, snapshot = Path(path).expanduser(), self._snapshot()
        exporting.write(file, lab_sheet.render(snapshot, lab_sheet.format_of(file, snapshot)))

    def record_sheet(self, table: Any, **reading: Any) -> Recorded:
        """Take in a lab sheet, as a file or a DataFrame, and tell what came of each row.

        Taking it in again changes only what has changed in it. `reading` takes the options of
        `read_table`.
        """
        from paretolens.study.experiments import lab_sheet

        with self._runs.exclusive():
            recording.check_has_variables(snapshot := self._snapshot())
            rows, refusals = lab_sheet.read(table, snapshot.problem, reading)
            recorded = self._record(rows, from_sheet=True)
        return replace(recorded, refusals=refusals + recorded.refusals)

    def _record(self, rows: Sequence[Entry], *, from_sheet: bool) -> Recorded:
        recorded = recording.record(self._store, self._snapshot(), rows, from_sheet=from_sheet)
        return recording.with_standings(recorded, self._snapshot())
