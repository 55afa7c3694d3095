"""Plain Directed Search (section 2.3.1 of the thesis): improve one design in one direction.

`local.corrector` has the citation and the descent. This adds integers and labels, by trying each
neighbour on the lattice.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, whole_number
from paretolens.front.scale import Scale
from paretolens.problem.quantity import as_number
from paretolens.search.checks import check_size, row_of
from paretolens.search.local.achievement import Achievement
from paretolens.search.local.corrector import Corrector
from paretolens.search.local.derivatives import (
    calibrate,
    can_afford_curvature,
    differentiate,
    measure_curvature,
)
from paretolens.search.local.iterate import Iterate
from paretolens.search.local.oracle import Oracle
from paretolens.search.local.stages import Briefing, Stages
from paretolens.search.local.stepping import Task, together
from paretolens.search.protocol import Brief, Method, Search

_TOLERANCE = 1e-6  # min δ, on the front's scale
_SHIFT = 1e-3  # likewise; a step that moves the objectives less is not worth taking


@dataclass(frozen=True, kw_only=True)
class DirectedSearch(Method):
    """Options of Directed Search, which moves the design with the id `design` as far as it goes.

    `direction` says how much to improve each objective, in its own unit, and only its proportions
    matter. Positive is better, whether the objective is minimised or maximised; 0 keeps it from
    getting worse, and a negative amount may be given up. None improves all on the front's scale.
    """

    name: ClassVar[str] = "directed"
    title: ClassVar[str] = "Improve a design (Directed Search)"
    needs_exact_results: ClassVar[bool] = True
    summary: ClassVar[str] = "Moves one design in a chosen direction until it can go no further."

    design: int
    direction: list[float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "design", whole_number("A design id", self.design, 0))
        if self.direction is None:
            return
        listed = isinstance(self.direction, Iterable) and not isinstance(self.direction, str | dict)
        numbers = [as_number(amount) for amount in self.direction] if listed else [None]
        amounts = [number for number in numbers if number is not None and np.isfinite(number)]
        if len(amounts) < len(numbers):
            raise ParetolensError(
                f"direction must be a list of numbers, one per objective, not {self.direction!r}."
            )
        if max(amounts, default=0) <= 0:
            raise ParetolensError("direction must improve at least one objective.")
        object.__setattr__(self, "direction", amounts)

    @property
    def starts_from(self) -> list[int]:
        return [self.design]

    def start(self, brief: Brief) -> Search:
        check_size(brief, "Directed search")
        row, objectives = row_of(brief, self.design), brief.known.F.shape[1]
        if self.direction is not None and len(self.direction) != objectives:
            raise ParetolensError(
                f"direction needs one number for each of the {objectives} objectives, "
                f"not {len(self.direction)}."
            )

        def plan(briefing: Briefing) -> Iterator[Task[None]]:
            now = briefing()
            oracle = Oracle(now)
            start = Iterate.blank(oracle, now.known.X[row], oracle.outputs(now.known)[row])
            yield _improve(oracle, start, self.direction)

        # A design that was chosen outside the person's limits is not dragged inside them.
        guidance, chosen = brief.guidance(), brief.known[row : row + 1]
        if guidance and not (guidance.excess(chosen.F, chosen.ids) <= 0).all():
            brief = replace(brief, guidance=lambda: None)
        return Stages(brief, plan)


def _improve(oracle: Oracle, start: Iterate, direction: list[float] | None) -> Task[None]:
    k, m = oracle.k, len(start.y)
    front = oracle.F[oracle.front()]
    yield from calibrate(oracle, start)
    start = yield from differentiate(oracle, start)
    span = _span(front, start)
    corrector = Corrector(oracle, span, _TOLERANCE, _SHIFT, patience=200)
    asf = corrector.diagonal(start.y)
    iterate = yield from replace(corrector, patience=0).correct(start, asf)  # only into the limits
    iterate = iterate or (yield from _best_neighbour(corrector, start, asf))
    if iterate is None:
        return
    asf = Achievement.along(iterate.y, span, m, span if direction is None else np.array(direction))
    while iterate is not None:
        best = (yield from corrector.correct(iterate, asf)) or iterate
        if not best.has_curvature and best.has_jacobian and can_afford_curvature(oracle):
            curved = yield from measure_curvature(oracle, best)
            best = (yield from corrector.correct(curved, asf)) or best
        iterate = yield from _best_neighbour(corrector, best, asf)
    # The line may have left the attainable set at its side, where some objective can still gain.
    for objective in range(k if k > 1 else 0):
        asf = Achievement.along(best.y, span, m, np.eye(k)[objective])
        best = (yield from replace(corrector, tolerance=_SHIFT / 10).correct(best, asf)) or best


def _span(front: Floats, start: Iterate) -> Floats:
    """Return the front's range, or what the gradients suggest where the study has no front yet."""
    k = front.shape[1]
    norms = np.linalg.norm(start.jacobian[:k], axis=1)
    guess = np.where(norms > 0, norms / 4, Scale.of(start.y[None, :k]).span)
    ranges = np.ptp(front, axis=0) if len(front) else np.zeros(k)
    return ranges if (ranges > 1e-3 * norms).all() else guess


def _best_neighbour(corrector: Corrector, here: Iterate, asf: Achievement) -> Task[Iterate | None]:
    """Change one integer or label, correct the real variables, and return the best if it gains."""
    oracle, found = corrector.oracle, list[Iterate]()
    of_reals = replace(corrector, held=oracle.integer, patience=12)

    def search_from(x: Floats) -> Task[None]:
        start = yield from here.jumped_to(oracle, x)
        if not start.failed and (reached := (yield from of_reals.correct(start, asf))):
            found.append(reached)

    neighbours = oracle.lattice_neighbours(here.x)
    yield from together(map(search_from, neighbours), len(neighbours))
    to_beat = asf.value(here.y) - _TOLERANCE if asf.allows(here.y) else np.inf
    better = [each for each in found if asf.value(each.y) < to_beat]
    return min(better, key=lambda each: asf.value(each.y), default=None)
