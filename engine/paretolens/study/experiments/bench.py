"""The experiments of a study as the page shows them: those that are due, and those in question."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from paretolens import wording
from paretolens.evaluation.repeats import CANCELLED, Measurement
from paretolens.problem.quantity import Quantity
from paretolens.study.experiments.entries import NOTES
from paretolens.study.experiments.expecting import expected_of
from paretolens.study.experiments.matching import in_words
from paretolens.study.snapshot import Snapshot


@dataclass(frozen=True)
class Experiment:
    """A row of the grid. `cells` has the settings and what is measured so far, by name.

    `expected` has the likeliest value of each output, with its range.
    """

    design: int
    number: int
    cells: dict[str, Any]
    why: str = ""
    expected: tuple[tuple[Quantity, str], ...] = ()
    error: str = ""
    query: str = ""

    @property
    def is_cancelled(self) -> bool:
        return self.error == CANCELLED


@dataclass(frozen=True, eq=False)
class Bench:
    snapshot: Snapshot

    @property
    def columns(self) -> list[Quantity]:
        """What a person fills in."""
        return [*self.snapshot.problem.measured, Quantity(NOTES, label="Notes")]

    def due(self, most: int) -> list[Experiment]:
        snapshot, problem, due = self.snapshot, self.snapshot.problem, self.snapshot.due[:most]
        found = expected_of(snapshot, np.array([each.design for each in due], dtype=np.int64))
        return [
            Experiment(
                each.design,
                each.number,
                self._settings(each.design),
                each.why,
                tuple(
                    (quantity, wording.estimate(e.value[row], e.low[row], e.high[row], quantity))
                    for quantity, e in (
                        (problem.quantities[n], found[n]) for n in problem.required if n in found
                    )
                ),
            )
            for row, each in enumerate(due)
        ]

    def made(self, design: int) -> list[Experiment]:
        return [self._made(design, each) for each in in_words(self.snapshot, design)]

    def queried(self) -> list[Experiment]:
        """Return the measurements that looked wrong, and are neither confirmed nor repeated."""
        measured = self.snapshot.learning.measurements
        last = {d: [each for each in held if not each.error][-1:] for d, held in measured.items()}
        numbers = {
            design: each[0].number for design, each in last.items() if each and each[0].query
        }
        return [
            each for d, number in numbers.items() for each in self.made(d) if each.number == number
        ]

    def _made(self, design: int, each: Measurement) -> Experiment:
        cells = dict(each.values) | self._settings(design)
        return Experiment(design, each.number, cells, error=each.error, query=each.query)

    def _settings(self, design: int) -> dict[str, Any]:
        ids, variables = np.array([design]), self.snapshot.problem.variables
        return {v.name: self.snapshot.values(v.name, ids).tolist()[0] for v in variables}
