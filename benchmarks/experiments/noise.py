"""The true values of the front under noise, beside pymoo's NSGA-II, and how often ranges hold them.

The noise is normal, and a share of each objective's range on the true front. We have 1,000
evaluations and pymoo 10,000. With the argument `tuning`, it takes the tuning problems.
"""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

from benchmarks.experiments import problems
from benchmarks.experiments.batches import SEEDS, share
from benchmarks.experiments.rivals import outputs_of
from benchmarks.printing import heading, line
from benchmarks.problems.known import Known
from benchmarks.rivals import _Wrapped
from paretolens import Problem, Study
from paretolens.arrays import Floats

_OURS, _THEIRS = 1000, 10_000


def with_noise(known: Known, size: float, seed: int) -> Problem:
    exact, rng = known.problem, np.random.default_rng(seed)
    deviations = size * np.ptp(known.front, axis=0)

    def model(columns: dict[str, Floats]) -> dict[str, Floats]:
        outputs = dict(exact.model(columns))
        for objective, deviation in zip(exact.objectives, deviations, strict=True):
            true = outputs[objective.name]
            outputs[objective.name] = true + deviation * rng.normal(size=len(true))
        return outputs

    return replace(exact, model=model, noisy=True)


def _codes(problem: Problem, designs: pd.DataFrame) -> Floats:
    rows = designs[[variable.name for variable in problem.variables]].to_dict("records")
    return np.array([problem.encode(row) for row in rows])


def _scores(known: Known, X: Floats) -> list[float]:
    return [share(known, X), known.delta_2(known.problem.minimized(outputs_of(known.problem, X)))]


def _held(known: Known, study: Study, designs: pd.DataFrame) -> float:
    true, said = outputs_of(known.problem, _codes(known.problem, designs)), study.predict(designs)
    names = [objective.name for objective in known.problem.objectives]
    return float(
        np.mean([(said[f"{n}_low"] <= true[n]) & (true[n] <= said[f"{n}_high"]) for n in names])
    )


def one_run(known: Known, size: float, seed: int) -> list[float]:
    """Return our two scores, pymoo's, the shares held on the front and of all, and our seconds."""
    study, began = Study(with_noise(known, size, seed)), time.process_time()
    study.run(budget=_OURS, seed=seed)
    front, seconds = study.front(), time.process_time() - began
    theirs = minimize(
        _Wrapped(with_noise(known, size, seed)), NSGA2(100), ("n_eval", _THEIRS), seed=seed
    )
    return [
        *_scores(known, _codes(known.problem, front)),
        *_scores(known, known.problem.space.snap(np.atleast_2d(theirs.X))),
        _held(known, study, front),
        _held(known, study, study.designs()),
        seconds,
    ]


def main(*, is_tuning: bool) -> None:
    print("Medians, with our worst seed and pymoo's best in brackets. The shares held are means.")
    heading(
        "Problem",
        "Noise",
        "Hypervolume",
        "pymoo's",
        "Δ₂",
        "pymoo's",
        "Held, front",
        "Held, all",
        "Seconds",
    )
    held = []
    for known in problems.NOISY_TUNING if is_tuning else problems.NOISY_HELD_OUT:
        for size in (0.05, 0.1):
            runs = np.array([one_run(known, size, seed) for seed in SEEDS])
            middle = np.median(runs, axis=0)
            held.append(runs[:, 4:6].mean(axis=0))
            line(
                known.name, f"{size:.0%}",
                f"{middle[0]:.3f} ({runs[:, 0].min():.3f})",
                f"{middle[2]:.3f} ({runs[:, 2].max():.3f})",
                f"{middle[1]:.3f}", f"{middle[3]:.3f}",
                *(f"{each:.0%}" for each in held[-1]), f"{middle[6]:.0f}",
            )  # fmt: skip
    line("All", *[""] * 5, *(f"{each:.1%}" for each in np.mean(held, axis=0)), "")


if __name__ == "__main__":
    main(is_tuning=sys.argv[1:] == ["tuning"])
