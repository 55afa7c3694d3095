"""The designs worth remembering: a bounded number, however long the run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paretolens.arrays import Floats, Ints
from paretolens.evaluation.batch import Results
from paretolens.front.coverage import one_per_cell
from paretolens.front.dominance import is_nondominated
from paretolens.front.scale import Scale
from paretolens.search.auto.worth import sound, working_scale
from paretolens.search.nsga2.gathering import gathered
from paretolens.search.nsga2.survival import survivors
from paretolens.search.protocol import Guidance, Told

_FULL = 2500  # designs; then all but the following are forgotten
_FRONT, _BEST, _NEWEST, _OLDEST = 1000, 200, 100, 50


@dataclass(frozen=True, eq=False)
class Pool(Results):
    """Designs, oldest first. In G, the person's limits follow the problem's own."""

    @cached_property
    def front(self) -> Ints:
        """The rows that are feasible, unbeaten, and not so only by a hair."""
        rows = np.flatnonzero(self.violation == 0)
        rows = rows[is_nondominated(self.F[rows])]
        return rows[sound(self.F[rows], Scale.of(self.F[rows]))] if len(rows) else rows

    @cached_property
    def scale(self) -> Scale:
        return working_scale(self.F[self.front], self.F[np.isfinite(self.violation)])

    def best(self, count: int, guidance: Guidance | None) -> Ints:
        return fittest(self.F, self.violation, count, guidance)


def fittest(F: Floats, violation: Floats, count: int, guidance: Guidance | None) -> Ints:
    """Return the rows of the best `count` designs, best first."""
    if guidance is not None and has_aim(guidance):
        return gathered(F, violation, count, guidance)
    return survivors(F, violation, count)


def has_aim(guidance: Guidance | None) -> bool:
    """Whether the person has said where to look, and not only set limits."""
    return guidance is not None and guidance.reach < np.inf


class Memory:
    def __init__(self, known: Results, ids: Ints) -> None:
        self._parts = [Told(known.X, known.F, known.G, ids)]
        self._count = len(known)

    def add(self, results: Results, ids: Ints, guidance: Guidance | None) -> None:
        self._parts.append(Told(results.X, results.F, results.G, ids))
        self._count += len(results)
        if self._count > _FULL:
            self.recall(guidance)

    def recall(self, guidance: Guidance | None) -> Told:
        """Return the designs as they were told."""
        X, F, G, ids = (
            np.concatenate([getattr(part, name) for part in self._parts])
            for name in ("X", "F", "G", "ids")
        )
        held = Told(X, F, G, ids)
        if len(held) > _FULL:
            rows = _worth_keeping(_limited(held, None), None)
            if guidance is not None:
                rows = np.union1d(rows, _worth_keeping(_limited(held, guidance), guidance))
            held = Told(X[rows], F[rows], G[rows], ids[rows])
        self._parts, self._count = [held], len(held)
        return held

    def pool(self, guidance: Guidance | None) -> Pool:
        return _limited(self.recall(guidance), guidance)


def _limited(held: Told, guidance: Guidance | None) -> Pool:
    """A design that lacks the output which a limit names does not keep that limit."""
    if guidance is None:
        return Pool(held.X, held.F, held.G)
    excess = np.nan_to_num(guidance.excess(held.F, held.ids), nan=1, posinf=1, neginf=-1)
    excess[np.isinf(held.violation)] = np.nan
    return Pool(held.X, held.F, np.hstack((held.G, excess)))


def _worth_keeping(pool: Pool, guidance: Guidance | None) -> Ints:
    rows, most = np.arange(len(pool)), _FRONT if guidance is None else _FRONT // 3
    front = pool.front
    if len(front) > most:
        points = pool.scale(pool.F[front])
        order = np.argsort(points.sum(axis=1), kind="stable")
        ends, cell = front[points.argmin(axis=0)], 0.5 * most ** (-1 / max(1, points.shape[1] - 1))
        while len(order := order[one_per_cell(points[order], cell)]) > most:
            cell *= 1.3
        front = np.append(front[order], ends)
    kept = (front, pool.best(_BEST, guidance), rows[-_NEWEST:], rows[:_OLDEST])
    return np.unique(np.concatenate(kept))
