"""Choose a batch, one design after another, each supposed to come out as expected.

That is the "kriging believer" of D. Ginsbourger, R. Le Riche and L. Carraro, "Kriging Is
Well-Suited to Parallelize Optimization", in Computational Intelligence in Expensive Optimization
Problems, Springer (2010). Designs that are pending count in the same way.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.boxes import Boxes
from paretolens.front.dominance import alpha_mixed, is_nondominated
from paretolens.front.scale import Scale
from paretolens.front.thinning import farthest_first, first_of_each
from paretolens.search.experiments.beliefs import Beliefs
from paretolens.search.experiments.candidates import predicted_front, varied
from paretolens.search.experiments.improvement import Normal, expected_volume
from paretolens.search.experiments.slate import Slate
from paretolens.search.protocol import Guidance, aim_of

_LISTED = 2500  # designs; a space of no more is weighed whole
_SAMPLED, _VARIED, _PARENTS, _KEPT = 200, 200, 12, 400  # candidates
_ROUNDS, _SEARCHES = 2, 4  # of variation in a search, and searches in a batch
_FEW = 16  # designs; a larger batch has one search for many of them
_MOST_ON_FRONT = {1: 1, 2: 100, 3: 60}  # points, by the number of objectives
_MANY_ON_FRONT = 25  # with more objectives
# In ranges of the front: how much better than its best, and worse than its worst, still counts.
_BEYOND, _MARGIN = 0.4, 0.15
_NARROWEST = 0.3  # the range of a front of one point, as a share of that of all results
_ALPHA = 0.01  # of α-dominance, so that a win by a hair does not stretch that range
_DRAWS = 48  # for the expected gain towards an aim


@dataclass(frozen=True, eq=False)
class Proposal:
    """A design, its predicted objectives F, and its `chance` of keeping the limits and working.

    `gain` is the share by which it is expected to raise the hypervolume. If it `explores`, most of
    that comes from doubt.
    """

    x: Floats
    F: Floats
    chance: float
    gain: float
    explores: bool


@dataclass(frozen=True, eq=False)
class Wishes:
    """`allowed` makes rows of X fit to be asked for, and drops those that cannot be."""

    allowed: Callable[[Floats], Floats]
    guidance: Guidance | None = None


class Chooser:
    """`measured` are the designs with results, and `pending` those that wait for one."""

    def __init__(
        self,
        beliefs: Beliefs,
        measured: Floats,
        pending: Floats,
        wishes: Wishes,
        rng: np.random.Generator,
    ) -> None:
        self._beliefs, self._wishes, self._rng, self._taken = beliefs, wishes, rng, pending
        self._aim, space = aim_of(wishes.guidance), beliefs.space
        known = Slate(beliefs, np.vstack((measured, pending)))
        rows = np.flatnonzero(known.is_feasible)
        rows = rows[is_nondominated(known.F[rows])]
        self._front, self._wide = known.F[rows], Scale.of(known.F)
        self._is_listed = space.size <= _LISTED
        seeds = known.X[rows if len(rows) else np.argsort(-known.log_chance())[:_PARENTS]]
        if self._is_listed:
            self._X = self._allowed(space.everything())
            best = self._X
        else:
            best, daring = predicted_front(
                beliefs, seeds, self._scale_of(self._front), self._aim, rng
            )
            near = varied(rng.permutation(seeds), space, _VARIED, rng)
            self._X = self._allowed(np.vstack((best, daring, near, space.sample(_SAMPLED, rng))))
        predicted = Slate(beliefs, best)
        F = np.vstack((self._front, predicted.F[predicted.is_feasible]))
        self._best = best
        self._frame(F[is_nondominated(F)])
        self._draws = rng.normal(size=(_DRAWS // 2, len(beliefs.objectives)))

    def choose(self, count: int) -> list[Proposal]:
        """Fewer come back only if no more designs can be found."""
        chosen: list[Proposal] = []
        each = -(-count // _SEARCHES) if count <= _FEW else min(count, _KEPT // 4)
        while len(chosen) < count:
            before = len(chosen)
            slate = self._searched(turn=before)
            is_open = np.arange(len(slate.X)) >= len(self._taken)
            for _ in range(min(each, count - before, int(is_open.sum()))):
                row = int(
                    np.flatnonzero(is_open)[self._worth(slate, len(chosen))[is_open].argmax()]
                )
                chosen.append(self._take(slate, row))
                is_open[row] = False
            if len(chosen) == before:
                break
        return chosen

    def along_front(self, count: int) -> Floats:
        """Return up to `count` designs that are spread over the predicted front."""
        X = self._best
        if not self._is_listed:
            X = predicted_front(self._beliefs, X, self._scale, self._aim, self._rng, 2 * count)[0]
        slate = Slate(self._beliefs, self._allowed(X))
        rows = np.flatnonzero(slate.is_feasible)
        rows = rows[is_nondominated(slate.F[rows])]
        points = self._scale(slate.F[rows])
        return slate.X[rows[farthest_first(points, 1e9 - points[:, 0], count)]]

    def share_held(self, X: Floats) -> float:
        """Return how much of the front's hypervolume some of the measured designs have alone."""
        slate = Slate(self._beliefs, X)
        F = slate.F[slate.is_feasible]
        return (
            self._held(self._left_by(F[is_nondominated(F)])) / self._volume
            if self._volume > 0
            else 0.0
        )

    def _scale_of(self, F: Floats) -> Scale:
        if len(F) == 0:
            return self._wide
        span = np.maximum(np.ptp(F, axis=0), self._wide.span * _NARROWEST / len(F) ** 2)
        return Scale(F.min(axis=0), span)

    def _frame(self, F: Floats) -> None:
        """Choose the box in which the hypervolume counts."""
        F = F[is_nondominated(alpha_mixed(self._scale_of(F)(F), _ALPHA))]
        self._scale = scale = self._scale_of(F)
        self._corner = np.full(len(scale.span), 1 + _MARGIN)
        if self._aim and len(F):
            self._corner = np.minimum(self._corner, scale(self._aim.ceiling(F)))
        self._boxes = self._left_by(self._front)
        self._volume = self._held(self._boxes)

    def _left_by(self, front: Floats) -> Boxes:
        points, corner = self._scale(front), self._corner
        points = points[(points < corner).all(axis=1)]
        if len(points) > (most := _MOST_ON_FRONT.get(len(corner), _MANY_ON_FRONT)):
            points = points[farthest_first(points, 1e9 - points[:, 0], most)]
        return Boxes.undominated(points, np.full(len(corner), -_BEYOND), corner)

    def _held(self, left: Boxes) -> float:
        whole = float((self._corner + _BEYOND).prod())
        held = whole - float(left.volumes.sum())
        return held if held > 1e-12 * whole else 0.0

    def _searched(self, turn: int) -> Slate:
        """Improve the candidates for the next choice, and return the most promising."""
        X, worth = self._weighed(self._allowed(self._X), turn)
        for _ in range(0 if self._is_listed or len(X) == 0 else _ROUNDS):
            more = self._allowed(varied(X[:_PARENTS], self._beliefs.space, _VARIED, self._rng))
            more, theirs = self._weighed(more, turn)
            X, worth = np.vstack((X, more)), np.append(worth, theirs)
            order = np.argsort(-worth, kind="stable")
            order = order[first_of_each(X[order])]
            X, worth = X[order], worth[order]
        if not self._is_listed:
            self._X = np.vstack((self._X, X[:_PARENTS]))
        return self._slate(X[:_KEPT])

    def _weighed(self, X: Floats, turn: int) -> tuple[Floats, Floats]:
        worth = self._worth(self._slate(X), turn)[len(self._taken) :]
        order = np.argsort(-worth, kind="stable")
        return X[order], worth[order]

    def _slate(self, X: Floats) -> Slate:
        return Slate(self._beliefs, np.vstack((self._taken, X)), len(self._taken))

    def _allowed(self, X: Floats) -> Floats:
        X = np.vstack((self._taken, self._wishes.allowed(X)))
        rows = first_of_each(X)
        return X[rows[rows >= len(self._taken)]]

    def _worth(self, slate: Slate, turn: int) -> Floats:
        """Return logarithms. With an aim, every other choice goes straight for it."""
        if len(self._front) == 0:
            return slate.log_chance() + 0.01 * np.log(
                self._volumes(slate.objectives(slice(None))) + 1e-9
            )
        beliefs = slate.objectives(slice(None))
        gain = self._volumes(beliefs)
        if self._aim and turn % 2 == 0:
            gain = self._achievements(self._aim, beliefs) + 1e-6 * gain
        doubt = sum(std for _, std in beliefs)
        return slate.log_chance() + np.log(gain + 1e-30 * doubt + 1e-300)

    def _volumes(self, beliefs: list[Normal]) -> Floats:
        return expected_volume(self._boxes, self._scale, self._beliefs.objectives, beliefs)

    def _achievements(self, aim: Guidance, beliefs: list[Normal]) -> Floats:
        """Return by how much each design is expected to come nearer to the aim than any has."""
        draws, terms = np.vstack((self._draws, -self._draws)).T, self._beliefs.objectives
        F = np.column_stack(
            [
                term.value(mean + z[:, None] * std).ravel()
                for term, (mean, std), z in zip(terms, beliefs, draws, strict=True)
            ]
        )
        nearer = aim.achievement(self._front).min() - aim.achievement(F)
        return nearer.clip(0, _BEYOND).reshape(_DRAWS, -1).mean(axis=0)

    def _take(self, slate: Slate, row: int) -> Proposal:
        beliefs, chance = (
            slate.objectives(np.array([row])),
            float(np.exp(slate.log_chance(weighted=False)[row])),
        )
        gain = float(self._volumes(beliefs)[0])
        surely = float(self._volumes([(mean, 0 * std) for mean, std in beliefs])[0])
        share = chance * gain / self._volume if self._volume > 0 else np.inf
        choice = Proposal(slate.X[row], slate.F[row], chance, share, surely < gain / 3)
        slate.suppose(row)
        self._taken = np.vstack((self._taken, choice.x))
        if slate.is_feasible[row]:
            self._front = np.vstack((self._front, choice.F))
            self._boxes = self._boxes.without(self._scale(choice.F))
        return choice
