"""Direct Zig-Zag against enumeration."""

import itertools

import numpy as np
import pytest

from paretolens import (
    Choice,
    Constraint,
    Integer,
    Minimize,
    ParetolensError,
    Problem,
    Study,
    load_problem,
)

OBJECTIVES = [Minimize("f"), Minimize("g")]
WEIGHTS, VALUES = np.random.default_rng(3).integers(10, 100, (2, 11))
WOODS = {"oak": (0, 9), "ash": (4, 3), "elm": (9, 9), "fir": (12, 0)}


def knapsack(design):
    taken = np.array(list(design.values()))
    return {"f": taken @ WEIGHTS, "g": -taken @ VALUES, "limit": 0}


def pieces(design):
    a, b = design["a"] / 40, design["b"]
    return {"f": a, "g": b - np.sqrt(a) - a * np.sin(6 * np.pi * a), "limit": 0}


def around_a_hole(design):
    a, b = design["a"], design["b"]
    f, g = WOODS[design["wood"]]
    limit = 20 - (a - 8) ** 2 - (b - 8) ** 2
    return {"f": a**2 + b**2 + f, "g": (a - 15) ** 2 + (b - 17) ** 2 + g, "limit": limit}


@pytest.mark.parametrize(
    ("model", "variables"),
    [
        (knapsack, [Integer(f"item{i}", 0, 1) for i in range(11)]),
        (pieces, [Integer("a", 0, 40), Integer("b", 0, 90)]),
        (around_a_hole, [Integer("a", -5, 25), Integer("b", -5, 25), Choice("wood", list(WOODS))]),
    ],
)
def test_it_finds_the_enumerated_front_without_enumerating(model, variables):
    names = [v.name for v in variables]
    values = [getattr(v, "choices", range(v.lower, v.upper + 1)) for v in variables]
    outputs = [model(dict(zip(names, row, strict=True))) for row in itertools.product(*values)]
    true = []
    for f, g in sorted((o["f"], o["g"]) for o in outputs if o["limit"] <= 0):
        if not true or g < true[-1][1]:
            true.append((f, g))
    study = Study(Problem("P", variables, OBJECTIVES, [Constraint("limit", upper=0)], model))
    run = study.run("zigzag", budget=10_000, seed=1)
    assert set(study.nondominated()[["f", "g"]].itertuples(index=False, name=None)) == set(true)
    assert run.ended_by_itself and run.evaluations < 0.8 * len(outputs)


def test_a_small_budget_covers_a_long_front_from_end_to_end():
    def model(design):
        a, b = design["a"] / 1e6, design["b"] / 1e6
        return {"f": a + b, "g": 1 - a + b}

    study = Study(Problem("P", [Integer(name, 0, 10**6) for name in "ab"], OBJECTIVES, model=model))
    study.run("zigzag", budget=400, seed=1)
    assert np.diff([0, *study.front().f, 1]).max() < 0.07
    assert not study.completeness().settled


def test_it_refuses_a_problem_without_whole_numbers():
    with pytest.raises(ParetolensError, match='has none; use the method "equispaced"'):
        Study(load_problem("dent")).run("zigzag")
