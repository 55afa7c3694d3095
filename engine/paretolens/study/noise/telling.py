"""What noise means for the person: how sure a value is, and which designs cannot be told apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paretolens import wording
from paretolens.arrays import Floats, Ints
from paretolens.evaluation.ledger import WITH_RESULT, Status
from paretolens.evaluation.repeats import CANCELLED, Measurement
from paretolens.problem.naming import Names
from paretolens.search.experiments.doubt import in_doubt
from paretolens.study.noise.learning import NINE_IN_TEN, Estimate
from paretolens.study.snapshot import Snapshot

_MOST_NAMED = 3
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
        quantities = self.snapshot.quantities
        parts = [
            f"{wording.with_unit(wording.number(each.deviation, digits=2), quantities[name])} in {wording.in_sentence(quantities[name])}"
            for name, each in self.snapshot.learning.disagreeing.items()
        ]
        return f"about {wording.listing(wording.few(parts, 4))}" if parts else ""

    @property
    def is_undeclared(self) -> bool:
        return not self.snapshot.problem.noisy and bool(self.snapshot.learning.disagreeing)

    def is_within(self, name: str, design: int, others: Ints) -> np.ndarray:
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
        return [
            (
                f"In {wording.in_sentence(o)} it cannot be told apart from {self.names.listing(others[rows], _MOST_NAMED)}.",
                others[rows],
            )
            for o, rows in zip(objectives, within.T, strict=True)
            if rows.any()
        ]

    def unsure_limits(self, design: int) -> list[str]:
        """Say which limits lie within a design's range."""
        said = []
        for limit in self.snapshot.problem.limits:
            each = self.estimate(limit.constraint.name, np.array([design]))
            if each is not None and each.low[0] < limit.bound < each.high[0]:
                said.append(
                    f"It is too near the limit on {wording.in_sentence(limit.constraint)} to tell whether it keeps it."
                )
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
        return " · ".join(
            f"{q.title} {wording.with_unit(wording.value(measurement.values[q.name], q, digits=5), q)}"
            for q in shown
        )
