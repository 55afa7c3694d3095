"""Seconds to suggest four experiments from 200 results of 15 variables, beside Optuna and BayBE.

It needs `pip install optuna baybe`. Each tool has one thread, and has suggested once before on
another problem, so that nothing is still to be imported. The argument is the number of seeds.
"""

import sys
import time

import numpy as np

from benchmarks.experiments.ours import Paretolens
from benchmarks.experiments.rivals import BATCH, BayBE, Optuna
from benchmarks.printing import heading, line
from benchmarks.problems.laboratory import ARC
from paretolens import Choice, Minimize, Problem, Real
from paretolens.arrays import Floats
from paretolens.surrogates import posterior

_RESULTS, _VARIABLES = 200, 15


def problem_with(labels: int, objectives: int) -> Problem:
    """Distances from a point for each objective; a label moves those points."""
    reals = [Real(f"x{i}", 0, 1) for i in range(_VARIABLES - labels)]
    choices = [Choice(f"c{i}", list("abc")) for i in range(labels)]
    centres = np.random.default_rng(0).uniform(0.2, 0.8, (objectives, len(reals)))

    def model(columns: dict[str, Floats]) -> dict[str, Floats]:
        X = np.column_stack([columns[each.name] for each in reals])
        X = X + sum(0.1 * (columns[c.name] == "a")[:, None] for c in choices)
        return {f"f{j}": np.linalg.norm(X - centre, axis=1) for j, centre in enumerate(centres)}

    goals = [Minimize(f"f{j}") for j in range(objectives)]
    return Problem("Cones", [*reals, *choices], goals, model=model, vectorized=True)


def seconds(tool: type, problem: Problem, results: int, seed: int) -> float:
    asked = tool(problem, seed)
    asked.tell(problem.space.sample(results, np.random.default_rng(seed)))
    posterior._remembered.cache_clear()  # taking results in has tuned already, to query them
    began = time.perf_counter()
    asked.ask(BATCH)
    return time.perf_counter() - began


def main(seeds: int) -> None:
    tools = (Paretolens, Optuna, BayBE)
    for tool in tools:
        seconds(tool, ARC.problem, 12, 0)
    print("Median seconds, and in brackets the slowest.")
    heading("Problem", *(tool.__name__ for tool in tools))
    for labels, objectives in ((0, 2), (1, 3)):
        problem = problem_with(labels, objectives)
        taken = np.array(
            [[seconds(t, problem, _RESULTS, seed) for t in tools] for seed in range(seeds)]
        )
        title = f"{objectives} objectives, {'one variable a choice' if labels else 'all real'}"
        line(title, *(f"{np.median(each):.2f} ({each.max():.2f})" for each in taken.T))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
