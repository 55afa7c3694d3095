"""How often "more experiments are unlikely to pay" is right, and a true result is queried.

It has 60 experiments in which to say so, and is right if the 20 that follow add under 2% of
the true hypervolume. With the argument `tuning`, it takes the tuning problems.
"""

import sys

import numpy as np

from benchmarks.experiments import problems
from benchmarks.experiments.batches import SEEDS, share
from benchmarks.experiments.ours import Paretolens
from benchmarks.experiments.rivals import BATCH
from benchmarks.printing import heading, line
from benchmarks.problems.known import Known

_LONGEST, _FOLLOWING, _LITTLE = 60, 20, 0.02


def played(known: Known, seed: int) -> tuple[int, float, float]:
    """Return when it first said so or 0, what followed from then on, and the share queried."""
    tool, batches, said = Paretolens(known.problem, seed), [], 0
    while BATCH * len(batches) < (said + _FOLLOWING if said else _LONGEST):
        batches.append(tool.ask(BATCH))
        tool.tell(batches[-1])
        if not said and not tool.study.completeness().may_pay:
            said = BATCH * len(batches)
    X = np.vstack(batches)
    return said, share(known, X) - share(known, X[: said or None]), tool.queried / len(X)


def main(*, is_tuning: bool) -> None:
    heading(
        "Problem",
        f"Said by {_LONGEST}",
        "Median experiments",
        "Right",
        "Most gained after",
        "Queried",
    )
    for known in problems.TUNING if is_tuning else problems.HELD_OUT:
        when, gained, queried = np.array([played(known, seed) for seed in SEEDS]).T
        said = when > 0
        middle = f"{np.median(when[said]):.0f}" if said.any() else "–"
        right = int((gained[said] < _LITTLE).sum())
        line(known.name, said.sum(), middle, right, f"{gained.max():.1%}", f"{queried.mean():.1%}")


if __name__ == "__main__":
    main(is_tuning=sys.argv[1:] == ["tuning"])
