"""Hypervolume after 40 experiments in batches of four, beside Optuna's GP sampler and BayBE.

It needs `pip install optuna baybe`, which bring torch. Their runs take about an hour, and are kept
in the temporary folder. With the argument `tuning`, it runs ours alone on the tuning problems.
"""

import sys

import numpy as np

from benchmarks.experiments import problems, rivals
from benchmarks.experiments.ours import Paretolens
from benchmarks.experiments.rivals import EXPERIMENTS, campaign, outputs_of, stored_campaign
from benchmarks.printing import heading, line
from benchmarks.problems.known import Known
from paretolens.arrays import Floats
from paretolens.front.indicators import hypervolume
from paretolens.front.scale import Scale

SEEDS = range(10)
_CORNER = 1.1  # the reference point, on the true front's range


def share(known: Known, X: Floats) -> float:
    """Return the share of the true front's hypervolume that the feasible designs have."""
    problem, scale = known.problem, Scale.of(known.front)
    outputs, corner = outputs_of(problem, X), np.full(known.front.shape[1], _CORNER)
    F = problem.minimized(outputs)[(problem.excess(outputs) <= 0).all(axis=1)]
    return hypervolume(scale(F), corner) / hypervolume(scale(known.front), corner)


def _told(shares: list[float]) -> str:
    return f"{np.median(shares):.3f} ({min(shares):.2f})" if shares else "–"


def main(*, is_tuning: bool) -> None:
    print("Median share of the true hypervolume, and in brackets the worst seed's.")
    heading("Problem", "Paretolens", "Optuna GP", "BayBE", "Experiments to match the better")
    for known in problems.TUNING if is_tuning else problems.HELD_OUT:
        ours = [campaign(Paretolens(known.problem, seed))["X"] for seed in SEEDS]
        theirs = [
            [share(known, stored_campaign(rival, known, seed)["X"]) for seed in SEEDS]
            if not is_tuning and not (rival is rivals.BayBE and known.problem.limits)
            else []
            for rival in (rivals.Optuna, rivals.BayBE)
        ]
        best = max((np.median(shares) for shares in theirs if shares), default=np.inf)
        medians = {
            n: np.median([share(known, X[:n]) for X in ours]) for n in range(1, EXPERIMENTS + 1)
        }
        needed = next((count for count, median in medians.items() if median >= best), "–")
        line(known.name, _told([share(known, X) for X in ours]), *map(_told, theirs), needed)


if __name__ == "__main__":
    main(is_tuning=sys.argv[1:] == ["tuning"])
