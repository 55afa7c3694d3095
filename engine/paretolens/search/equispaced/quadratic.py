"""The quadratic programme that gives one Newton step within bounds and limits."""

from dataclasses import dataclass

import numpy as np

from paretolens.arrays import Floats

_SOFT = 0.05  # a curvature for the level of the goal, which the solver needs and 0 would deny it
_STIFF = 1e3  # the price of breaking limits that cannot all be kept
_FARTHEST = 100  # in radii; a limit farther off counts as this far


@dataclass(frozen=True, eq=False)
class Step:
    """`gain` is what the goal should fall by. The rest are Lagrange multipliers."""

    move: Floats
    gain: float
    of_goals: Floats
    of_limits: Floats
    keeps_limits: bool


def newton_step(
    goals: tuple[Floats, Floats],
    limits: tuple[Floats, Floats],
    curvature: Floats,
    room: tuple[Floats, Floats],
    radius: float,
) -> Step | None:
    """Minimise the largest of the `goals`, plus half of move · curvature · move.

    Goals and limits are (values, slopes), and the limits' slopes have length 1. The unknowns are
    the move in radii, the level of the goal, and the breach of the limits.
    """
    (values, slopes), (excess, normals), n = goals, limits, len(curvature)
    unit = float(np.linalg.norm(slopes, axis=1).max()) * radius
    if not 0 < unit < np.inf:
        unit = radius
    hessian = np.diag([*np.full(n, 1e-9), _SOFT / n**0.5, _STIFF])
    hessian[:n, :n] += curvature * radius**2 / unit
    k, c = len(values), len(excess)
    A = np.zeros((k + c + 2 * n + 1, n + 2))
    A[:-1, :n] = np.vstack((slopes * radius / unit, normals, np.eye(n), -np.eye(n)))
    A[:k, n] = A[k : k + c, -1] = A[-1, -1] = -1
    b = np.concatenate(
        (
            np.minimum((values.max() - values) / unit, _FARTHEST),
            np.clip(-excess / radius, -_FARTHEST, _FARTHEST),
            np.minimum(room[1] / radius, 1),
            np.minimum(-room[0] / radius, 1),
            [0],
        )
    )
    try:
        solution, multipliers = _solve(hessian, np.append(np.zeros(n), [1, _STIFF]), A, b)
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return None
    move = solution[:n] * radius
    gain = float(values.max() - (values + slopes @ move).max())
    of_limits = multipliers[k : k + c] * unit / radius
    return Step(move, gain, multipliers[:k], of_limits, bool(solution[-1] < 1e-6))


def _solve(hessian: Floats, cost: Floats, A: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Minimise z · hessian · z / 2 + cost · z where A z ≤ b, as Lawson and Hanson's least-distance
    problem.
    """
    from scipy.optimize import nnls

    root = np.linalg.inv(np.linalg.cholesky(hessian))
    free = -root.T @ (root @ cost)
    system = np.vstack((-root @ A.T, A @ free - b))
    norms = np.linalg.norm(system, axis=0)
    weights = nnls(system / norms, np.eye(len(system))[-1], maxiter=30 * len(A))[0] / norms
    rest = 1 - system[-1] @ weights
    if not rest > 0:
        raise ValueError("the limits exclude each other")
    return free + root.T @ (system[:-1] @ weights) / rest, weights / rest
