"""Extend the front: predict along its tangent, then correct (Algorithms 1 and 5).

The thesis takes every step at the final spacing τ, and pays for a Jacobian each time. Here the
steps are long, and `filling` puts the points between them at about one evaluation each. A run
that is cut short then has the whole front roughly, not a part of it finely.
"""

from collections.abc import Callable

import numpy as np

from paretolens.arrays import Floats
from paretolens.search.eds.corrector import RADIUS
from paretolens.search.eds.cover import SAME, Cover, Node
from paretolens.search.eds.direction import Step
from paretolens.search.eds.local import Local
from paretolens.search.stepping import Task

STRIDE = 0.45  # of the front's range so far
_COVERED = 0.64  # the cosine of the angle within which an edge stands for a direction


def marches(cover: Cover, ends_only: bool) -> list[Task[None]]:
    """Return a step for each direction in which no edge leaves a node.

    With `ends_only`, only the best node in each objective steps, so as to improve it further.
    """
    if cover.k == 1 or not cover.nodes:
        return []
    leaving: list[list[Floats]] = [[] for _ in cover.nodes]
    for a, b in cover.edges:
        offset = cover.points[b] - cover.points[a]
        offset /= max(float(np.linalg.norm(offset)), 1e-300)
        leaving[a].append(offset)
        leaving[b].append(-offset)
    ways = range(2 if cover.k == 2 else 2 * cover.k)
    starts = [(row, way) for row in range(len(cover.nodes)) for way in ways]
    if ends_only:
        starts = [(int(row), way) for way, row in enumerate(cover.points.argmin(axis=0))]
    tasks: list[Task[None]] = []
    claimed: list[Floats] = []
    for row, way in starts:
        node = cover.nodes[row]
        if node.strides.get(way) == 0:
            continue
        tangent = _tangent(cover, node, way)
        least = 0 if cover.k == 2 else _COVERED
        covered = not ends_only and any(edge @ tangent > least for edge in leaving[row])
        if not covered and (task := _plan(cover, row, way, tangent, claimed)):
            tasks.append(task)
    return tasks


def lands_near(cover: Cover, target: Floats, slack: float) -> Callable[[Local, Step], bool]:
    """Return a test that lets the corrector stop at any critical design near its line."""
    corrector = cover.corrector()

    def test(local: Local, step: Step) -> bool:
        point = cover.scaled(local.y)
        aside = point - target - (point - target).mean()
        if np.linalg.norm(aside) > slack:
            return False
        return corrector.is_critical(local, corrector.step(local, cover.aim(point)))

    return test


def _tangent(cover: Cover, node: Node, way: int) -> Floats:
    """Return the direction along the front that improves objective `way`, or gives up `way − k`.

    The thesis takes any basis at right angles to α (Eq. 3.2). These directions also lead into the
    corners of the front, and for three objectives they form a hexagon.
    """
    normal = cover.normal(node.local)
    tangent = np.full(cover.k, 1 / cover.k) - np.eye(cover.k)[way % cover.k]
    tangent -= tangent @ normal / normal.sum()
    return tangent / np.linalg.norm(tangent) * (1 if way < cover.k else -1)


def _plan(
    cover: Cover, row: int, way: int, tangent: Floats, claimed: list[Floats]
) -> Task[None] | None:
    """Find the longest stride whose predictor (Eq. 3.4) is expected to land somewhere new."""
    node, here, corrector = cover.nodes[row], cover.points[row], cover.corrector()
    others = np.vstack((np.delete(cover.points, row, axis=0), *claimed))
    longest = max(STRIDE, 1.2 * cover.spacing)
    stride, node.strides[way] = node.strides.get(way, longest), 0
    while stride >= (0.5 if cover.dimension == 1 else 1) * cover.spacing:
        target = here + stride * tangent
        radius = 2 * RADIUS * stride / longest + 0.05 * cover.lab.whole.any()
        step = corrector.step(node.local, cover.aim(target), radius)
        shift = cover.scaled(node.local.jacobian @ step.move)
        length = float(np.linalg.norm(shift))
        if shift @ tangent < max(SAME * cover.spacing, length / 2) and not step.cut:
            return None
        offsets = others - (here + shift)
        taken = np.linalg.norm(offsets, axis=1) < max(length / 2, SAME * cover.spacing)
        ahead = offsets @ cover.normal(node.local) > length / 4
        if not (taken & ~ahead).any() and not cover.is_beaten(here + shift):
            claimed.append(here + shift)
            return _march(cover, node, way, stride, target, step)
        stride /= 2
    return None


def _march(
    cover: Cover, node: Node, way: int, stride: float, target: Floats, step: Step
) -> Task[None]:
    lab, local = cover.lab, None
    x = lab.moved(node.local.x, step.move)
    y = yield from lab.evaluate_one(x)
    if np.isfinite(y[0]):
        predicted = node.local.carried_to(lab, x, y)
        enough = lands_near(cover, target, 0.6 * stride)
        local = yield from cover.corrector().correct(predicted, cover.aim(target), enough)
    cover.add(local)
    back = local is not None and (
        np.linalg.norm(cover.scaled(local.y - node.local.y)) < SAME * cover.spacing
    )
    # If the step lands beyond a gap, or on a beaten part, a shorter one may still find more.
    node.strides[way] = 0 if back else stride / 2
