"""What every method in the registry must do."""

import numpy as np
import pytest

from paretolens import Choice, Constraint, Integer, Maximize, Minimize, Problem, Real, Study
from paretolens.search.registry import METHODS

pytestmark = pytest.mark.parametrize("method", METHODS)


def bracket(calls, fails=lambda design: False):
    def model(design):
        calls.append(tuple(design.values()))
        if fails(design):
            raise RuntimeError("mesh did not converge")
        width, ribs, gauge = design["width"], design["ribs"], design["gauge"]
        return {
            "mass": width * gauge + 3 * ribs,
            "life": np.sqrt(width * gauge) * (1 + ribs) ** 0.3,
            "stress": 5000 / (width * gauge),
        }

    variables = [
        Real("width", 10, 80),
        Integer("ribs", 0, 6),
        Choice("gauge", [1.5, 0.8, 1.0]),
        Real("fixed", 2, 2),
    ]
    objectives = [Minimize("mass"), Maximize("life")]
    return Problem("Bracket", variables, objectives, [Constraint("stress", upper=240)], model)


def run(problem, method, budget=300, seed=1):
    study = Study(problem)
    study.run(method, budget=budget, seed=seed)
    return study


@pytest.mark.parametrize("budget", [1, 7, 333])
def test_every_call_is_counted_and_within_budget(method, budget):
    calls = []
    study = run(bracket(calls), method, budget)
    assert 0 < len(calls) == len(study.designs()) <= budget


def test_the_model_sees_only_valid_designs(method):
    calls = []
    run(bracket(calls), method)
    for width, ribs, gauge, fixed in calls:
        assert 10 <= width <= 80
        assert type(ribs) is int and 0 <= ribs <= 6
        assert gauge in (0.8, 1.0, 1.5)
        assert fixed == 2


def test_no_design_is_paid_for_twice_even_across_runs_with_one_seed(method):
    calls = []
    study = run(bracket(calls), method, budget=60)
    first = study.designs()
    study.run(method, budget=200, seed=1)
    assert len(calls) == len(set(calls)) > len(first)
    assert study.designs().loc[first.index].equals(first)


def test_a_seed_repeats_and_another_differs(method):
    first, again, other = (run(bracket([]), method, seed=seed).designs() for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_failures_do_not_end_the_run(method):
    study = run(bracket([], fails=lambda design: design["width"] > 50), method)
    designs = study.designs()
    assert (designs.status == "failed").tolist() == (designs.width > 50).tolist()
    assert len(study.front()) >= 10


def test_a_small_space_ends_the_run_with_its_true_front(method):
    def model(design):
        a, b = design["a"], design["b"]
        return {"near": a**2 + b**2, "far": (a - 3) ** 2 + (b - 3) ** 2}

    variables = [Integer("a", -1, 4), Integer("b", -1, 4)]
    study = run(
        Problem("Grid", variables, [Minimize("near"), Minimize("far")], model=model), method
    )
    assert len(study.designs()) <= 36
    assert study.front().near.tolist() == [0, 1, 2, 5, 8, 13, 18]
