"""Optuna's GP sampler and BayBE, asked and told in batches, with their defaults."""

import time
import warnings
from typing import Any, Protocol

import numpy as np
import pandas as pd

from benchmarks.auto.cache import cached
from benchmarks.problems.known import Known
from paretolens import Choice, Problem
from paretolens.arrays import Floats

BATCH, EXPERIMENTS = 4, 40


class Asked(Protocol):
    """Designs go both ways as codes. `tell` may be given designs that were never asked for."""

    def ask(self, count: int) -> Floats: ...

    def tell(self, X: Floats) -> None: ...


def outputs_of(problem: Problem, X: Floats) -> dict[str, Floats]:
    return dict(problem.model(problem.decode(X)))


class Optuna:
    def __init__(self, problem: Problem, seed: int) -> None:
        import optuna
        import torch

        torch.set_num_threads(1)
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        warnings.simplefilter("ignore")
        limits = (lambda trial: trial.user_attrs["excess"]) if problem.limits else None
        sampler = optuna.samplers.GPSampler(seed=seed, constraints_func=limits)
        directions = ["minimize"] * len(problem.objectives)
        self._study = optuna.create_study(directions=directions, sampler=sampler)
        self._problem, self._out = problem, list[Any]()

    def ask(self, count: int) -> Floats:
        designs = []
        for _ in range(count):
            self._out.append(trial := self._study.ask())
            designs.append([self._suggest(trial, at) for at in range(len(self._problem.space))])
        return np.array(designs, dtype=float)

    def tell(self, X: Floats) -> None:
        problem, space = self._problem, self._problem.space
        outputs = outputs_of(problem, X)
        for x, F, G in zip(X, problem.minimized(outputs), problem.excess(outputs), strict=True):
            if not self._out:
                values = (
                    int(v) if whole else v for v, whole in zip(x, space.discrete, strict=True)
                )
                self._study.enqueue_trial({f"x{at}": value for at, value in enumerate(values)})
                self.ask(1)
            trial = self._out.pop(0)
            trial.set_user_attr("excess", G.tolist())
            self._study.tell(trial, F.tolist())

    def _suggest(self, trial: Any, column: int) -> float:
        space = self._problem.space
        name, low, high = f"x{column}", space.lower[column], space.upper[column]
        if space.unordered[column]:
            return trial.suggest_categorical(name, list(range(int(high) + 1)))
        if space.discrete[column]:
            return trial.suggest_int(name, int(low), int(high))
        return trial.suggest_float(name, low, high)


class BayBE:
    """It takes no limits on outputs. An Integer is searched as a real number and then rounded,
    since BayBE optimises the real variables anew for each combination of the discrete ones.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        import torch
        from baybe import Campaign, parameters
        from baybe.objectives import ParetoObjective
        from baybe.searchspace import SearchSpace
        from baybe.targets import NumericalTarget
        from baybe.utils.random import set_random_seed

        torch.set_num_threads(1)
        warnings.simplefilter("ignore")
        set_random_seed(seed)
        space, chosen = problem.space, []
        self._problem, self._names = problem, [f"x{at}" for at in range(len(space))]
        for at, name in enumerate(self._names):
            low, high = space.lower[at], space.upper[at]
            if space.unordered[at]:
                chosen.append(
                    parameters.CategoricalParameter(name, list(map(str, range(int(high) + 1))))
                )
            elif isinstance(problem.variables[at], Choice):
                chosen.append(parameters.NumericalDiscreteParameter(name, np.arange(low, high + 1)))
            else:
                chosen.append(parameters.NumericalContinuousParameter(name, (low, high)))
        targets = [NumericalTarget(f"f{at}", minimize=True) for at in range(len(problem.signs))]
        self._campaign = Campaign(SearchSpace.from_product(chosen), ParetoObjective(targets))

    def ask(self, count: int) -> Floats:
        asked = self._campaign.recommend(count)[self._names]
        return self._problem.space.snap(asked.to_numpy(dtype=float))

    def tell(self, X: Floats) -> None:
        problem, table = self._problem, pd.DataFrame(X, columns=self._names)
        for name in np.array(self._names)[problem.space.unordered]:
            table[name] = table[name].astype(int).astype(str)
        for at, values in enumerate(problem.minimized(outputs_of(problem, X)).T):
            table[f"f{at}"] = values
        self._campaign.add_measurements(table)


def campaign(tool: Asked) -> dict[str, Floats]:
    """Return the designs in order, and the CPU seconds of each batch."""
    batches, seconds = [], []
    for _ in range(EXPERIMENTS // BATCH):
        began = time.process_time()
        batches.append(tool.ask(BATCH))
        tool.tell(batches[-1])
        seconds.append(time.process_time() - began)
    return {"X": np.vstack(batches), "seconds": np.array(seconds)}


def stored_campaign(rival: type, known: Known, seed: int) -> dict[str, Floats]:
    key = f"batches {rival.__name__} {known.name} {seed}"
    return cached(key, lambda: campaign(rival(known.problem, seed)))
