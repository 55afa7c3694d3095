import numpy as np
import pytest

from paretolens import (
    Choice,
    Constraint,
    Integer,
    Maximize,
    Minimize,
    ParetolensError,
    Problem,
    Real,
    Study,
)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Real("x", 2, 1), "above its upper"),
        (lambda: Real("x", 0, np.nan), "finite number"),
        (lambda: Real("", 0, 1), "not empty"),
        (lambda: Integer("n", 0.5, 3), "whole number"),
        (lambda: Choice("c", []), "at least one choice"),
        (lambda: Choice("c", "ab"), "must be a list"),
        (lambda: Constraint("g"), "needs a lower limit"),
        (lambda: Problem("p", [Real("x", 0, 1)], []), "at least one objective"),
        (lambda: Problem("p", [Real("x", 0, 1)], ["mass"]), "Minimize or Maximize"),
        (lambda: Problem("p", [Real("x", 0, 1)], [Minimize("x")]), "'x' is used twice"),
        (lambda: Problem("p", [], [Minimize("a"), Maximize("a")]), "'a' is used twice"),
        (lambda: Problem.from_arrays(abs, [0, 0], [1, 1, 1]), "one entry per variable"),
    ],
)
def test_mistakes(build, message):
    with pytest.raises(ParetolensError, match=message):
        build()


def test_numbers_are_ordered_and_text_is_not():
    variables = [Choice("gauge", [1.5, 0.8]), Choice("alloy", ["7075", "6061"])]
    problem = Problem("p", variables, [Minimize("a")])
    assert problem.space.unordered.tolist() == [False, True]
    values = problem.decode(np.array([[0.0, 0.0]]))
    assert (values["gauge"][0], values["alloy"][0]) == (0.8, "7075")


def test_from_arrays_names_its_columns_and_is_feasible_at_zero_and_below():
    def f(X):
        return np.column_stack((X[:, 0], X[:, 1], 1 - X.sum(axis=1)))

    study = Study(Problem.from_arrays(f, [0, 0], [1, 1], n_constraints=1))
    study.run("nsga2", budget=200, seed=0)
    designs = study.designs()
    assert designs.columns.tolist() == ["x1", "x2", "f1", "f2", "g1", "status", "reason"]
    assert (designs.status == "ok").equals(designs.g1 <= 0)
    assert study.evaluate({"x1": 0.5, "x2": 0.5}).status == "ok"
