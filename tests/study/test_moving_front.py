"""Ranges that are zero, and ranges that move after a preference has been stated."""

import numpy as np
import pytest

from paretolens import HardLimit, Minimize, Problem, Real, ReferencePoint, Study


def line(design):
    return {"a": design["x"], "b": 100 - design["x"] * design["fixed"], "same": 7}


def study_of(*objectives):
    variables = [Real("x", 0, 100), Real("fixed", 1, 1)]
    return Study(Problem("Line", variables, [Minimize(name) for name in objectives], model=line))


@pytest.mark.parametrize("method", ["auto", "nsga2", "eds"])
def test_a_constant_objective_and_equal_bounds_leave_a_whole_front(method):
    study = study_of("a", "b", "same")
    study.run(method, budget=80, seed=0)
    front = study.front()
    assert (study.designs().fixed == 1).all() and np.ptp(front.a) > 80
    assert 35 < study.recommend().a < 65


def test_preferences_keep_their_units_when_the_front_grows():
    study = study_of("a", "b")
    for x in (40, 44, 48):
        study.evaluate({"x": x, "fixed": 1})
    study.prefer(HardLimit("a", upper=45))
    study.prefer(ReferencePoint({"a": 43, "b": 55}))
    said = study.steps().sentence.tolist()
    for x in (0, 20, 100):
        study.evaluate({"x": x, "fixed": 1})
    assert study.recommend().x == 44 and study.steps().sentence.tolist() == said
    assert study.designs().x[study.advice().ruled_out].tolist() == [48, 100]
