"""pymoo's NSGA-II and Optuna's GP sampler with their defaults. Both return designs, as codes."""

import time
from typing import Any

import numpy as np

from benchmarks.auto.cache import cached, is_cached
from benchmarks.experiments.rivals import Optuna
from benchmarks.problems.known import Known
from paretolens import Problem
from paretolens.arrays import Floats

PYMOO_BUDGETS = (100, 200, 300, 500, 1000, 2000, 5000, 10_000)
OPTUNA_BUDGETS = (100, 200)


def pymoo_fronts(known: Known, seed: int) -> dict[int, Floats]:
    """Return its front after each of PYMOO_BUDGETS. It rounds discrete variables."""

    def run() -> dict[str, Floats]:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.optimize import minimize

        from benchmarks.rivals import _Wrapped

        fronts = {}

        def note(algorithm: Any) -> None:
            if (spent := algorithm.evaluator.n_eval) in PYMOO_BUDGETS:
                fronts[str(spent)] = known.problem.space.snap(algorithm.opt.get("X"))

        end = ("n_eval", PYMOO_BUDGETS[-1])
        minimize(_Wrapped(known.problem), NSGA2(100), end, seed=seed, callback=note)
        return fronts

    return {int(spent): X for spent, X in cached(f"pymoo {known.name} {seed}", run).items()}


def optuna_trials(known: Known, seed: int, budget: int) -> tuple[Floats, float]:
    """Return its designs in order, and its CPU seconds. A longer run serves for a shorter one."""
    length = _cached_length(known, seed, budget) or budget
    trials = cached(_key(known, seed, length), lambda: _run_optuna(known.problem, seed, length))
    return trials["X"][:budget], float(trials["seconds"][budget - 1])


def has_optuna_trials(known: Known, seed: int, budget: int) -> bool:
    return _cached_length(known, seed, budget) is not None


def _cached_length(known: Known, seed: int, budget: int) -> int | None:
    lengths = (n for n in OPTUNA_BUDGETS if n >= budget and is_cached(_key(known, seed, n)))
    return max(lengths, default=None)


def _key(known: Known, seed: int, budget: int) -> str:
    return f"optuna {known.name} {seed} {budget}"


def _run_optuna(problem: Problem, seed: int, budget: int) -> dict[str, Floats]:
    optuna, designs, seconds, began = Optuna(problem, seed), [], [], time.process_time()
    for _ in range(budget):
        designs.append(optuna.ask(1))
        optuna.tell(designs[-1])
        seconds.append(time.process_time() - began)
    return {"X": np.vstack(designs), "seconds": np.array(seconds)}
