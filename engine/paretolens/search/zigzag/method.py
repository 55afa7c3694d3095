"""The options of Direct Zig-Zag, its walk, and the checks that follow the walk."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError
from paretolens.front.scale import Scale
from paretolens.search.checks import check_curve
from paretolens.search.local.oracle import Oracle
from paretolens.search.local.stages import Briefing, Stages, ceiling
from paretolens.search.local.stepping import Task
from paretolens.search.protocol import Brief, Method, Search, aim_of
from paretolens.search.zigzag.pattern import (
    FINEST,
    Key,
    beyond,
    descend,
    kicked,
    narrow,
    neighbours,
    ranked,
    refinements,
)

_SAMPLE = 8  # random designs at a time, while none is feasible
_FIRST_WALK = 16  # strides across a range; each further walk takes four times as many
_FRUITLESS = 30  # restarts in a row that end the run
_FROM_ANYWHERE = 5  # one restart in so many; the others are from near the front
_REGIONS = 4  # searches of a preferred region, while each moves it


@dataclass(frozen=True)
class ZigZag(Method):
    """Direct Zig-Zag has no options."""

    name: ClassVar[str] = "zigzag"
    title: ClassVar[str] = "Step by step (Zig-Zag)"
    summary: ClassVar[str] = "For two objectives over whole numbers or choices."
    needs_exact_results: ClassVar[bool] = True
    works_in_stages: ClassVar[bool] = True

    def start(self, brief: Brief) -> Search:
        check_curve(brief, "Zig-Zag")
        if not brief.space.discrete.any():
            raise ParetolensError(
                "Zig-Zag steps through whole numbers and choices, and this problem has none; "
                'use the method "equispaced" or "eds".'
            )
        return Stages(brief, _plan)


def _plan(briefing: Briefing) -> Iterator[Task[None]]:
    def in_region() -> Oracle:
        brief = briefing()
        return Oracle(brief, ceiling(brief))

    yield _find_ends(Oracle(briefing()))
    yield _head(Oracle(briefing()))
    # A single walk would spend a small budget on one end of a long front.
    for divisions in refinements(briefing().space, _FIRST_WALK, 4):
        yield _walk(in_region(), divisions)
    for _ in range(_REGIONS):
        before = ceiling(briefing())
        yield _walk(in_region(), FINEST)
        yield _complete(in_region())
        after = ceiling(briefing())
        if before is None or after is None or np.array_equal(before, after):
            return


def _find_ends(oracle: Oracle) -> Task[None]:
    """Find the thesis's First Pareto Solution, and the last, which takes the walk across gaps."""
    if len(oracle.front()) == 0 and len(oracle.succeeded()):
        yield from narrow(oracle, _best(oracle, _first), _first)
    while len(oracle.front()) == 0:
        if len(X := oracle.untried(_SAMPLE)) == 0:
            return
        Y = yield from oracle.evaluate(X)
        if not np.isnan(Y[:, 0]).all():
            yield from narrow(oracle, X[ranked(oracle, Y, _first)[0]], _first)
    for key in (_first, _last):
        yield from narrow(oracle, _best(oracle, key), key)


def _head(oracle: Oracle) -> Task[None]:
    """Reach the design that the person would like best, if they have said."""
    guidance = aim_of(oracle.brief.guidance())
    if guidance is not None and oracle.count:
        yield from narrow(oracle, _best(oracle, key := lambda F: [guidance.achievement(F)]), key)


def _walk(oracle: Oracle, divisions: float) -> Task[None]:
    """Go from the design with the least f₁ to that with the least f₂.

    The zig is to the design with the least f₁ among those with a lower f₂, once the neighbours
    and a repeat of the last move are known. The zag is a pattern search for the same from there.
    """
    if len(front := oracle.front()) == 0:
        return
    drop = np.ptp(oracle.Y[front, 1]) / divisions
    before = x = yield from descend(oracle, _best(oracle, _first), _first, divisions)
    while True:
        X = np.vstack((x, beyond(oracle.space, before, x), neighbours(oracle.space, x, divisions)))
        level = np.nextafter((yield from oracle.evaluate(X))[0, 1] - drop, -np.inf)
        rows = np.flatnonzero(oracle.feasible(oracle.Y) & (oracle.Y[:, 1] <= level))
        if len(rows) == 0:
            return
        rows = rows[oracle.Y[rows, 0] == oracle.Y[rows, 0].min()]
        zig = oracle.X[rows[oracle.Y[rows, 1].argmin()]]
        before, x = x, (yield from descend(oracle, zig, partial(_below, level), divisions))


def _complete(oracle: Oracle) -> Task[None]:
    """The walk ends on a front that is only locally the best. So change each of its designs in
    one variable and then in two, and search from elsewhere, until none of that adds anything.
    """
    widened: dict[int, set[bytes]] = {1: set(), 2: set()}
    fruitless = 0
    while fruitless < _FRUITLESS and len(front := oracle.front()):
        F, first = np.unique(oracle.Y[front, :2], axis=0, return_index=True)
        designs = oracle.rng.permutation(oracle.X[front[first]])
        for changes, done in widened.items():
            if waiting := [x for x in designs if x.tobytes() not in done]:
                for x in waiting[: 1 + len(designs) // 8]:
                    done.add(x.tobytes())
                    yield from _widen(oracle, x, changes)
                fruitless = 0
                break
        else:
            fruitless += 1
            row = oracle.rng.integers(len(F))
            key = partial(_towards, F[row], Scale.of(F).span)
            if fruitless % _FROM_ANYWHERE:
                start = kicked(oracle.space, oracle.X[front[first[row]]], oracle.rng)
                yield from descend(oracle, start, key, FINEST)
            else:
                yield from narrow(oracle, oracle.space.sample(1, oracle.rng)[0], key)


def _widen(oracle: Oracle, x: Floats, changes: int) -> Task[None]:
    X = neighbours(oracle.space, x)
    if changes == 1:
        yield from oracle.evaluate(X)
        return
    for row, first in enumerate(X):
        others = X[row + 1 :][(X[row + 1 :] == x)[:, first != x].all(axis=1)]
        yield from oracle.evaluate(np.where(others != x, others, first))


def _best(oracle: Oracle, key: Key) -> Floats:
    return oracle.X[ranked(oracle, oracle.Y, key)[0]]


def _first(F: Floats) -> list[Floats]:
    return [F[:, 0], F[:, 1]]


def _last(F: Floats) -> list[Floats]:
    return [F[:, 1], F[:, 0]]


def _below(level: float, F: Floats) -> list[Floats]:
    return [np.maximum(F[:, 1], level), F[:, 0], F[:, 1]]


def _towards(point: Floats, span: Floats, F: Floats) -> list[Floats]:
    Z = (F - point) / span
    return [Z.max(axis=1), Z.sum(axis=1)]
