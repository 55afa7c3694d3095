"""Open a run with what a related study found, as far as that proves right, in front of any method.

Weighing earlier designs by how they do on the new problem is the idea of X. Wang and Y. Jin,
"Knowledge Transfer Based on Particle Filters for Multi-Objective Optimization", Math. Comput. Appl.
28, 14 (2023). Their particles carry only positions; here the old results come along too.

The opening tries a few designs of the old front. Unless they give their old results, it also tries
controls from far off, and ends if old and new disagree on which designs are the better. Otherwise
two arms take turns by what they gain: replaying old designs, and proposing new ones from a
surrogate that builds on the old results. Then the method starts, knowing the new results alone.

The constants were set by trial on the tuning half of benchmarks.transfer.gain.
"""

import copy
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from paretolens.arrays import Floats, Mask
from paretolens.evaluation.batch import Results
from paretolens.front.dominance import constrained_ranks, is_nondominated
from paretolens.front.scale import Scale
from paretolens.front.thinning import farthest_first
from paretolens.search.auto.acquisition import by_distance, by_hypervolume
from paretolens.search.auto.archive import Archive, Pool
from paretolens.search.auto.proposal import Proposer
from paretolens.search.protocol import Brief, Method, Search, aim_of, revision_of
from paretolens.search.sampling import fill_with_new, keep_new

LONGEST = 2  # the most evaluations of an opening, for each place on the front
_SHARE = 0.75  # of the budget, at most, so that the method always has its say
_BATCH, _GROWTH, _LARGEST = 4, 0.15, 32  # a multiple of the first, near this share of all so far
_PROBES, _CONTROLS, _NEIGHBOURS = 4, 4, 8  # designs
_NEAR = 0.15  # of each range: the standard deviation of a neighbour's step
_SAME = 1e-4  # of an output's range
_AGREEMENT = 0.4  # the least rank correlation of old and new objectives
_WINDOW, _FEWEST_HITS = 16, 3  # with fewer improvements in so many designs, the opening ends
_MOST_INPUTS = 64  # columns of the unit box, for a surrogate to be fitted
_FEWEST_OLD, _FEWEST_NEW = 8, 3  # results, likewise
_LEARNT, _SEEDS = 150, 60  # old designs


@dataclass(frozen=True, eq=False)
class Hints(Results):
    """Designs of a related study in this problem's codes, in the order in which to try them.

    F and G are the old results as this problem would judge them. They are NaN in a column that the
    old study lacks, and in a row that had to be altered to fit.
    """

    on_front: Mask

    @property
    def has_results(self) -> Mask:
        return np.logical_not(np.isnan(self.F).any(axis=1))


def start_from(hints: Hints | None, method: Method, brief: Brief) -> Search:
    """Begin a run of the method, after an opening from the hints if there are any."""
    if hints is None or len(hints) == 0:
        return method.start(brief)
    return _Opened(method, brief, hints)


class _Opened(Search):
    """The opening, and then the method."""

    def __init__(self, method: Method, brief: Brief, hints: Hints) -> None:
        # A method that does not fit must refuse before anything is paid for.
        self.costly = method.start(replace(brief, rng=copy.deepcopy(brief.rng))).costly
        self.needs_whole_batches = True
        self._method, self._brief, self._known = method, brief, [brief.known]
        self._length = max(1, min(int(_SHARE * brief.budget), LONGEST * brief.front_size))
        self._opening = _Opening(replace(brief, budget=self._length), hints)
        self._search: Search | None = None

    def ask(self, most: int) -> Floats:
        if self._search is None:
            left = self._length - (self._brief.budget - most)
            if left > 0 and len(X := self._opening.ask(left)):
                self.doing = self._opening.doing
                return X[:left]
            known = Results.join(self._known)
            brief = replace(self._brief, known=known[np.argsort(known.ids)], budget=most)
            if brief.draws is not None:
                draws = Results.join([brief.draws, *self._known[1:]])
                brief = replace(brief, draws=draws[np.isfinite(draws.violation)])
            self._search, self.needs_whole_batches = self._method.start(brief), False
        self._search.costly = self.costly
        X = self._search.ask(most)
        self.doing = self._search.doing
        return X

    def tell(self, results: Results) -> None:
        if self._search is None:
            self._known.append(results)
            self._opening.tell(results)
        else:
            self._search.costly = self.costly
            self._search.tell(results)

    def again(self, most: int) -> Results | None:
        return None if self._search is None else self._search.again(most)

    def tell_again(self, results: Results) -> None:
        if self._search is not None:
            self._search.tell_again(results)


class _Trust:
    """Holds the hints that have been evaluated again, in `old`, beside their results in `new`."""

    def __init__(self, hints: Hints, known: Results) -> None:
        self._hints, self.old, self.new = hints, hints[:0], known[:0]
        self._rows = {x.tobytes(): row for row, x in reversed(list(enumerate(hints.X + 0.0)))}
        self.note(known)

    def note(self, results: Results) -> None:
        rows = np.array([self._rows.get(x.tobytes(), -1) for x in results.X + 0.0], dtype=np.int64)
        self.old += self._hints[rows[rows >= 0]]
        self.new += results[rows >= 0]

    @property
    def is_exact(self) -> bool:
        """Whether every objective and limit has come out as it did before."""
        old, new = (np.hstack((r.F, r.G))[self.old.has_results] for r in (self.old, self.new))
        if len(old) < 2 or np.isnan(old).any():
            return False
        return bool((np.abs(new - old) <= _SAME * np.ptp(old, axis=0) + 1e-12 * np.abs(old)).all())

    def is_earned(self, tried: Results) -> bool:
        """Old and new must order designs alike, or else most of the old front be the best tried."""
        from scipy.stats import rankdata

        old, new = self.old, self.new
        comparable = old.has_results & np.isfinite(new.violation)
        if comparable.sum() > _PROBES:
            a, b = (rankdata(F[comparable], axis=0) for F in (old.F, new.F))
            a, b = a - a.mean(axis=0), b - b.mean(axis=0)
            return bool((a * b).sum() > _AGREEMENT * np.sqrt((a * a).sum() * (b * b).sum()))
        front = new[old.on_front]
        everyone = front + tried
        ranks = constrained_ranks(everyone.F, everyone.violation)
        is_best = (ranks[: len(front)] == ranks.min()) & np.isfinite(front.violation)
        return bool(is_best.sum() > len(front) / 2)


class _Opening(Search):
    """What the study knows already counts as tried, so a later run carries an opening on."""

    def __init__(self, brief: Brief, hints: Hints) -> None:
        self._brief, self._hints, self._guidance = brief, hints, brief.guidance()
        self._archive, self._count = Archive(brief.known), len(brief.known)
        self._trust, self._is_trusted = _Trust(hints, brief.known), False
        self._old = Results(hints.X, hints.F, hints.G)[hints.has_results]
        self._proposer = Proposer(brief, seeds=hints.X[hints.on_front][:_SEEDS])
        self._is_corrected = False
        self._arm: int | None = None  # the one that made the last batch
        self._gains = np.full(2, np.inf)  # of each arm, so that each has a first turn
        self._hits: deque[bool] = deque(maxlen=_WINDOW)

    def ask(self, most: int) -> Floats:
        nothing, self._arm = self._hints.X[:0], None
        before, self._guidance = self._guidance, self._brief.guidance()
        has_stalled = len(self._hits) == _WINDOW and sum(self._hits) < _FEWEST_HITS
        if has_stalled or revision_of(before) != revision_of(self._guidance):
            return nothing
        if not self._is_trusted:
            if len(X := self._probes()) or len(X := self._controls()):
                return X
            if not (self._trust.is_exact or self._trust.is_earned(self._archive.recall(None))):
                return nothing
            self._is_trusted = True
        pool = self._archive.pool(self._guidance)
        if self._can_learn(pool) and not (self._is_corrected or self._trust.is_exact):
            self._proposer.surrogate.build_on(self._old, self._brief.rng, _LEARNT)
            self._is_corrected = True
            if len(X := self._neighbours()):
                return X
        size = np.clip(_BATCH * round(_GROWTH * self._count / _BATCH), _BATCH, _LARGEST)
        for arm in np.argsort(-self._gains, kind="stable").tolist():
            if len(X := (self._replay, self._propose)[arm](pool, min(most, int(size)))):
                self._arm = arm
                return X
        return nothing

    def tell(self, results: Results) -> None:
        if (arm := self._arm) is not None:
            gains = _gains(self._limited(results), self._archive.pool(self._guidance))
            self._hits.extend((gains > 0).tolist())
            last = self._gains[arm]
            self._gains[arm] = gains.mean() if np.isinf(last) else last / 4 + gains.mean() / 2
        self._archive.add(results, self._guidance)
        self._trust.note(results)
        self._count += len(results)

    def _probes(self) -> Floats:
        self.doing = "Trying the earlier front first."
        hints = self._hints
        return keep_new(
            self._brief, hints.X[:0], hints.X[: np.clip(hints.on_front.sum(), 1, _PROBES)]
        )

    def _controls(self) -> Floats:
        """Return old designs from far off the old front, or random ones if it has no others."""
        from scipy.spatial.distance import cdist

        hints, brief, missing = self._hints, self._brief, _PROBES + _CONTROLS - self._count
        if missing <= 0 or self._trust.is_exact:
            return hints.X[:0]
        self.doing = "Checking how far the earlier results still hold."
        others = hints.X[~hints.on_front & hints.has_results]
        U, tried = brief.space.to_unit(others), brief.space.to_unit(self._archive.recall(None).X)
        far = others[farthest_first(U, cdist(U, tried).min(axis=1), missing)]
        return fill_with_new(brief, keep_new(brief, far[:0], far), missing)

    def _neighbours(self) -> Floats:
        """Step aside from the old front: designs along it cannot show which way it has moved."""
        space, missing = self._brief.space, _PROBES + _CONTROLS + _NEIGHBOURS - self._count
        if missing <= 0 or space.discrete[space.free].all():
            return self._hints.X[:0]
        self.doing = "Looking around the earlier front, to see which way it has moved."
        X = self._hints.X[:missing].copy()
        steps = self._brief.rng.normal(0, _NEAR, (len(X), len(space.ordered)))
        X[:, space.ordered] += steps * space.widths
        return keep_new(self._brief, X[:0], space.snap(X))

    def _replay(self, pool: Pool, wanted: int) -> Floats:
        """Take the old designs that add most if their results hold, or else the front's next."""
        self.doing = "Trying more of the earlier designs, since they still prove good."
        if aim_of(self._guidance) and self._can_learn(pool):
            return pool.X[:0]
        if not self._trust.is_exact:
            # A real optimum that has moved leaves the old designs just short of the front: each
            # seems to gain, and must later be replaced. One batch shows where the front now lies.
            space, has_had_a_turn = self._brief.space, np.isfinite(self._gains[0])
            if self._is_corrected and has_had_a_turn and not space.discrete[space.free].all():
                return pool.X[:0]
            front = self._hints.X[self._hints.on_front]
            return keep_new(self._brief, front[:0], front)[:wanted]
        offered = self._limited(self._untried())
        offered, front = offered[offered.violation == 0], pool.F[pool.front]
        F = np.vstack((front, offered.F))
        is_best = is_nondominated(F)
        offered, scale = offered[is_best[len(front) :]], Scale.of(F[is_best])
        points, front = scale(offered.F), scale(front)
        chosen = by_hypervolume(points, front, wanted) or by_distance(points, front, wanted)
        return offered.X[chosen]

    def _propose(self, pool: Pool, wanted: int) -> Floats:
        """While the old results prove exact, the surrogate learns them as if they were new."""
        if not self._can_learn(pool):
            return pool.X[:0]
        self.doing = "Predicting better designs from the earlier results and the new."
        if self._is_corrected:
            return self._proposer.propose(pool, self._guidance, wanted, self._count, 1)
        both = self._limited(self._untried() + self._archive.recall(self._guidance))
        count = _LEARNT + self._count
        return self._proposer.propose(pool, self._guidance, wanted, count, 1, learnt=both)

    def _can_learn(self, pool: Pool) -> bool:
        has_enough = (
            len(self._old) >= _FEWEST_OLD and np.isfinite(pool.violation).sum() >= _FEWEST_NEW
        )
        return bool(has_enough and 0 < self._brief.space.unit_dimension <= _MOST_INPUTS)

    def _untried(self) -> Results:
        return self._old[self._brief.is_new(self._old.X)]

    def _limited(self, results: Results) -> Pool:
        return Archive(results).pool(self._guidance)


def _gains(results: Pool, before: Pool) -> Floats:
    """Return how far each result is ahead of the front, or 1 for coming nearer to feasible."""
    if len(before.front) == 0:
        return 1.0 * (results.violation < before.violation.min())
    gains, is_feasible = np.zeros(len(results)), results.violation == 0
    gains[is_feasible] = before.fitness(results.F[is_feasible]).clip(0, 1)
    return gains
