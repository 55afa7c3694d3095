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
from paretolens.study.noise.learning import Estimate
from paretolens.study.snapshot import Snapshot


@dataclass(frozen=True)
class Experiment:
    """A row of the grid. `cells` has the settings and what is measured so far, by name.

    `settings` has the former in words, and `expected` each output's likeliest value and range.
    """

    design: int
    number: int
    cells: dict[str, Any]
    settings: str
    why: str = ""
    expected: tuple[tuple[Quantity, str], ...] = ()
    error: str = ""
    query: str = ""

    @property
    def failed(self) -> str:
        """The error as a person would type it."""
        return "cancelled" if self.error == CANCELLED else self.error


@dataclass(frozen=True, eq=False)
class Bench:
    snapshot: Snapshot

    @property
    def columns(self) -> list[Quantity]:
        """What a person fills in."""
        problem = self.snapshot.problem
        notes = [] if NOTES in problem.quantities else [Quantity(NOTES, label="Notes")]
        return [*problem.measured, *notes]

    @property
    def measurements_made(self) -> int:
        return sum(map(len, self.snapshot.learning.measurements.values()))

    def due(self, most: int) -> list[Experiment]:
        snapshot, problem, due = self.snapshot, self.snapshot.problem, self.snapshot.due[:most]
        found = expected_of(snapshot, np.array([each.design for each in due], dtype=np.int64))
        shown = [problem.quantities[name] for name in problem.required if name in found]
        return [
            Experiment(
                each.design,
                each.number,
                cells := self.snapshot.settings(each.design),
                self._in_words(cells),
                each.why,
                tuple((q, self._expectation(q, found[q.name][np.array([row])])) for q in shown),
            )
            for row, each in enumerate(due)
        ]

    def is_by_hand(self, design: int) -> bool:
        """Whether a person can correct the design's measurements, one by one."""
        held = self.snapshot.learning.measurements.get(design, ())
        return any(each.is_by_hand or not self.snapshot.run[design] for each in held)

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
        cells = dict(each.values) | self.snapshot.settings(design)
        return Experiment(
            design, each.number, cells, self._in_words(cells), error=each.error, query=each.query
        )

    def _expectation(self, quantity: Quantity, estimate: Estimate) -> str:
        """A percentage that has always lain between 0 and 100 is not expected outside that."""
        values = np.concatenate((estimate.value, estimate.low, estimate.high))
        if quantity.unit == "%" and quantity.name not in self.snapshot.problem.known:
            measured = self.snapshot.learning.measured(quantity.name).y
            values = (
                values.clip(0, 100) if measured.min() >= 0 and measured.max() <= 100 else values
            )
        value, low, high = values.tolist()
        return wording.estimate(value, low, high, quantity)

    def _in_words(self, cells: dict[str, Any]) -> str:
        return " · ".join(
            f"{v.title} {wording.with_unit(wording.value(cells[v.name], v, digits=8), v)}".replace(
                " ", "\u00a0"
            )
            for v in self.snapshot.problem.variables
        )
