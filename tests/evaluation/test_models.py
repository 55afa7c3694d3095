"""Whatever a model does, the run goes on and says what happened."""

import os
import sys
import time

import numpy as np
import pytest

from paretolens import Choice, Constraint, Integer, Minimize, Problem, Study
from paretolens.evaluation.seen import Seen


def designs_of(model, vectorized=False, workers=1, variables=None):
    problem = Problem(
        "Six",
        variables or [Integer("n", 0, 5)],
        [Minimize("mass")],
        [Constraint("load", lower=0, upper=4)],
        model,
        vectorized,
    )
    study = Study(problem)
    study.run("nsga2", budget=50, seed=0, workers=workers)
    return study.designs().sort_values("n")


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda: sys.exit(3), "SystemExit: 3"),
        (lambda: {"mass": np.nan, "load": 1}, "mass is not a number (NaN)"),
        (lambda: {"mass": -np.inf, "load": 1}, "mass is infinite"),
        (lambda: {"mass": 1, "load": None}, "load is not a number (NaN)"),
        (lambda: {"mas": 1, "load": 1}, "the model returned no 'mass'; did you mean 'mas'?"),
        (lambda: {"mass": "heavy", "load": 1}, "mass must be one number per design, not 'heavy'"),
        (lambda: (1, 2), "the model returned tuple in place of a dictionary of outputs"),
    ],
)
def test_a_bad_answer_fails_that_design_alone(answer, reason):
    designs = designs_of(lambda d: answer() if d["n"] == 2 else {"mass": 1, "load": d["n"]})
    assert designs.status.tolist() == ["ok", "ok", "failed", "ok", "ok", "infeasible"]
    assert designs.reason.tolist() == ["", "", reason, "", "", "load is above 4"]


def test_a_vectorized_model_that_raises_loses_only_the_design_at_fault():
    def model(design):
        if (design["n"] == 2).any():
            raise ValueError("no mesh")
        return {"mass": design["n"], "load": 1}

    assert (designs_of(model, vectorized=True).status == "failed").tolist() == [0, 0, 1, 0, 0, 0]


def test_further_outputs_are_kept_and_the_users_names_come_first():
    def model(design):
        mode = {"mode": "buckling"} if design["n"] > 3 else {}
        return {**design, "mass": 1, "load": 1, "status": "mine", "ratio": design["n"] / 2, **mode}

    designs = designs_of(model)
    assert set(designs) - {"n", "mass", "load"} == {
        "status",
        "ratio",
        "mode",
        "paretolens_status",
        "reason",
    }
    assert designs["mode"].fillna("").tolist() == [""] * 4 + ["buckling"] * 2
    assert (designs.ratio.max(), designs.status.iloc[0]) == (2.5, "mine")


def test_labels_reach_the_model_and_come_back_exactly():
    labels = ["a", "a much longer label, ünïcode too", "007"]
    variables = [Integer("n", 1, 1), Choice("c", labels)]
    designs = designs_of(lambda d: {"mass": labels.index(d["c"]), "load": 1}, variables=variables)
    assert designs.sort_values("mass").c.tolist() == labels


def test_workers_finish_in_any_order_and_a_crash_fails_one_design():
    def model(design):
        time.sleep(0.02 * design["n"])
        return {"mass": design["n"], "load": 1} if design["n"] != 2 else os._exit(1)

    designs = designs_of(model, workers=2)
    assert designs.mass.fillna(-1).tolist() == [0, 1, -1, 3, 4, 5]
    assert designs.reason.iloc[2] == "the model's process ended with exit code 1"
    assert designs.index.equals(designs_of(lambda d: {"mass": 1, "load": 1}).index)


def test_lattice_points_never_share_a_hash_and_minus_zero_is_zero():
    grid = np.indices((12,) * 5).reshape(5, -1).T - 6.0
    assert Seen(5).is_new(grid).all()
    assert Seen(1).is_new(np.array([[0.0], [-0.0]])).tolist() == [True, False]
