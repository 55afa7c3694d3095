"""What noise means for the person: how sure a value is, and which designs cannot be told apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paretolens import wording
from paretolens.arrays import Floats, Ints, Mask
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.evaluation.repeats import CANCELLED, Measurement
from paretolens.problem.naming import Names
from paretolens.problem.quantity import Quantity
from paretolens.search.experiments.doubt import in_doubt
from paretolens.study.noise.learning import NINE_IN_TEN, Estimate
from paretolens.study.snapshot import Snapshot

_MOST_NAMED, _MOST_LISTED = 3, 4  # designs, and outputs
_MOST_WEIGHED = 5000  # designs, the newest, among which repeats are advised


@dataclass(frozen=True, eq=False)
class Noise:
    snapshot: Snapshot
    names: Names

    def estimate(self, name: str, ids: Ints) -> Estimate | None:
        """Return None for a column that is exact."""
        found = self.snapshot.estimates.get(name)
        return None if found is None else found[ids]

    @cached_property
    def floor(self) -> Floats:
        """By objective, the finest difference along the front that the noise lets one see."""
        snapshot, found = self.snapshot, []
        for objective in snapshot.problem.objectives:
            estimate = self.estimate(objective.name, snapshot.front)
            margins = (
                np.zeros(0) if estimate is None else estimate.margin[np.isfinite(estimate.margin)]
            )
            single = NINE_IN_TEN * snapshot.learning.scatter(objective.name).deviation
            found.append(np.quantile(margins, 0.9) if len(margins) else single)
        return np.array(found)

    @property
    def scatter(self) -> str:
        """Such as "about 1.2 % in yield"; empty if no repeats differ."""
        found = self.snapshot.learning.disagreeing.items()
        return amounts((self.snapshot.quantities[name], each.deviation) for name, each in found)

    @property
    def scatter_in_words(self) -> str:
        if not self.scatter:
            return (
                "No repeats show the scatter yet, so it is judged by how the results fit together."
            )
        fewest = min(each.repeats for each in self.snapshot.learning.disagreeing.values())
        repeats = wording.count(fewest, "repeat")
        return f"One measurement scatters by {self.scatter}, to judge by {repeats}."

    @property
    def has_ranges(self) -> bool:
        return any(np.isfinite(each.low).any() for each in self.snapshot.estimates.values())

    @property
    def is_undeclared(self) -> bool:
        return not self.snapshot.problem.noisy and bool(self.snapshot.learning.disagreeing)

    def is_within(self, name: str, design: int, others: Ints) -> Mask:
        """Mark those of `others` whose difference from a design may be noise alone."""
        own, theirs = self.estimate(name, np.array([design])), self.estimate(name, others)
        if own is None or theirs is None:
            return np.zeros(len(others), dtype=bool)
        return np.abs(theirs.value - own.value) < np.hypot(theirs.margin, own.margin)

    def alike(self, design: int, marked: list[int]) -> list[tuple[str, Ints]]:
        """Say which designs of the front, or `marked` ones, cannot be told apart from this one."""
        snapshot = self.snapshot
        if not snapshot.estimates or snapshot.status[design] not in WITH_RESULT:
            return []
        others = np.array(
            [d for d in dict.fromkeys([*marked, *snapshot.front.tolist()]) if d != design],
            dtype=np.int64,
        )
        others = others[np.isin(snapshot.status[others], WITH_RESULT)]
        objectives = snapshot.problem.objectives
        within = np.column_stack([self.is_within(o.name, design, others) for o in objectives])
        is_equal = snapshot.objectives(others) == snapshot.objectives(np.array([design]))
        wholly = (within | is_equal).all(axis=1) & within.any(axis=1)
        if wholly.any():
            listed = self.names.listing(others[wholly], _MOST_NAMED)
            return [(f"It cannot be told apart from {listed}.", others[wholly])]
        said = []
        for objective, rows in zip(objectives, within.T, strict=True):
            goal, listed = (
                wording.in_sentence(objective),
                self.names.listing(others[rows], _MOST_NAMED),
            )
            if rows.any():
                said.append((f"In {goal} it cannot be told apart from {listed}.", others[rows]))
        return said

    def unsure_limits(self, design: int) -> list[str]:
        """Say which limits lie within a design's range."""
        said = []
        for limit in self.snapshot.problem.limits:
            each = self.estimate(limit.constraint.name, np.array([design]))
            if each is not None and each.low[0] < limit.bound < each.high[0]:
                name = wording.in_sentence(limit.constraint)
                said.append(f"It is too near the limit on {name} to tell whether it keeps it.")
        return said

    def worth_repeating(self, count: int) -> Ints:
        """Return the designs whose standing one more measurement is likeliest to change."""
        snapshot, problem = self.snapshot, self.snapshot.problem
        if not snapshot.estimates:
            return snapshot.ids[:0]
        ids = np.flatnonzero(np.isin(snapshot.status, WITH_RESULT))[-_MOST_WEIGHED:]
        ids = np.intersect1d(np.union1d(ids, snapshot.front), snapshot.learning.designs[0])

        def std(name: str) -> Floats:
            each = self.estimate(name, ids)
            return np.zeros(len(ids)) if each is None else np.nan_to_num(each.margin) / NINE_IN_TEN

        F_std = np.column_stack([std(objective.name) for objective in problem.objectives])
        G_std = np.array([std(limit.constraint.name) / limit.scale for limit in problem.limits])
        rows = in_doubt(
            snapshot.objectives(ids),
            F_std,
            snapshot.excess(ids),
            G_std.reshape(len(problem.limits), len(ids)).T,
        )
        return ids[rows][~np.isin(ids[rows], [each.design for each in snapshot.due])][:count]

    def measurements(self, design: int) -> list[str]:
        """Put a design's measurements in words, unless its one value is shown as it is."""
        snapshot = self.snapshot
        held = [each for each in snapshot.measurements_of(design) if each.error != CANCELLED]
        if len(held) < 2 and not (snapshot.estimates and snapshot.status[design] != Status.FAILED):
            return []
        return [self._in_words(each) for each in held]

    def _in_words(self, measurement: Measurement) -> str:
        if measurement.error:
            return f"Failed: {measurement.error}"
        problem = self.snapshot.problem
        shown = (
            problem.quantities[n]
            for n in problem.required
            if n in measurement.values and n not in problem.known
        )
        texts = {q: wording.value(measurement.values[q.name], q, digits=5) for q in shown}
        return " · ".join(f"{q.title} {wording.with_unit(text, q)}" for q, text in texts.items())


def amounts(sizes: Iterable[tuple[Quantity, float]]) -> str:
    """Such as "about 1.2 % in yield"; empty if all are 0."""
    parts = [
        f"{wording.with_unit(wording.number(size, digits=2), q)} in {wording.in_sentence(q)}"
        for q, size in sizes
        if size
    ]
    return f"about {wording.listing(wording.few(parts, _MOST_LISTED))}" if parts else ""
