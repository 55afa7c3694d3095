import shutil
import sqlite3
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paretolens import (
    Constraint,
    Integer,
    Maximize,
    Minimize,
    ParetolensError,
    Problem,
    Real,
    Study,
    load_problem,
)


def beam(upper=10, **more):
    def model(d):
        return {"mass": round(d["x"]) + d["n"], "life": np.sqrt(round(d["x"])), "load": d["x"]}

    variables = [Real("x", 0, upper), Integer("n", 0, 2)]
    objectives = [Minimize("mass"), Maximize("life")]
    return Problem("Beam", variables, objectives, [Constraint("load", upper=8.4)], model, **more)


def test_nondominated_is_brute_force_with_ties_in_the_users_signs():
    study = Study(beam(), front_size=5)
    for _ in range(2):  # the second time, only the new designs are ranked
        study.run("nsga2", budget=150, seed=0)
        ok = study.designs().query("status == 'ok'")
        mass, life = ok.mass.to_numpy(), ok.life.to_numpy()
        no_worse = (mass <= mass[:, None]) & (life >= life[:, None])
        better = (mass < mass[:, None]) | (life > life[:, None])
        assert study.nondominated().equals(ok[~(no_worse & better).any(axis=1)])
    front = study.front()
    assert len(front) == 5 and set(front.index) <= set(study.nondominated().index)
    assert (front.life.min(), front.life.max()) == (0, np.sqrt(8))
    study.front_size = 50
    assert study.front().mass.tolist() == list(range(9))


def test_an_empty_study_has_its_columns():
    front = Study(beam()).front()
    assert front.empty and list(front) == ["x", "n", "mass", "life", "load", "status", "reason"]


def test_the_file_is_one_whole_file_that_carries_on_as_memory_does(tmp_path):
    in_memory, stored = Study(load_problem("spring")), Study(load_problem("spring"), tmp_path / "a")
    for study in (in_memory, stored):
        study.run("nsga2", budget=500, seed=4)
    assert [file.name for file in tmp_path.iterdir()] == ["a"]
    reopened = Study.open(shutil.copy(tmp_path / "a", tmp_path / "b #1?.study"))
    for study in (in_memory, reopened):
        study.run("nsga2", budget=300, seed=4)
    pd.testing.assert_frame_equal(reopened.designs(), in_memory.designs(), check_exact=True)
    assert reopened.front().equals(in_memory.front())
    assert [(run.seed, run.evaluations) for run in reopened.runs()] == [(4, 500), (4, 300)]


def test_a_drawn_seed_is_stored_and_repeats_the_run():
    first, second = Study(beam()), Study(beam())
    second.run(budget=60, seed=first.run(budget=60).seed, pace=0.3)
    assert first.designs().equals(second.designs())


def test_a_python_model_is_not_stored_and_a_changed_problem_is_named(tmp_path):
    path, unpicklable = tmp_path / "beam.study", threading.Lock()
    Study(beam(description=str(unpicklable)), path, front_size=7).run(budget=20)
    with pytest.raises(ParetolensError, match="no model to run"):
        Study.open(path).run()
    with pytest.raises(ParetolensError, match=r"'x' has upper = 11\.0 in place of 10\.0"):
        Study(beam(upper=11), path)
    with pytest.raises(ParetolensError, match=r"'life' is gone; .*'load' is gone\)"):
        Study(replace(beam(), objectives=[Minimize("mass")], constraints=[]), path)
    Study.open(path, problem=beam()).run(budget=20)
    again = Study(beam(), path)
    assert (len(again.designs()), again.front_size) == (40, 7)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("a,b\n1,2\n" * 50), "not a Paretolens study"),
        (
            lambda path: sqlite3.connect(path).execute("PRAGMA application_id = 1"),
            "not a Paretolens",
        ),
        (
            lambda path: sqlite3.connect(path).execute("PRAGMA user_version = 99"),
            "newer Paretolens",
        ),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "cannot be used"),
    ],
)
def test_other_files_are_refused_and_left_untouched(tmp_path, spoil, message):
    path = tmp_path / "x.study"
    Study(beam(), path)
    spoil(path)
    before = path.read_bytes()
    for attempt in (lambda: Study.open(path), lambda: Study(beam(), path)):
        with pytest.raises(ParetolensError, match=message):
            attempt()
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "nsga-2"}, "did you mean 'nsga2'"),
        ({"budget": 0}, "budget must be a whole number of at least 1"),
        ({"budget": 2.5}, "budget must be"),
        ({"seed": -1}, "seed must be"),
        ({"workers": "two"}, "workers must be"),
        ({"time_limit": 0}, "time limit must be a number of seconds"),
        ({"time_limit": float("nan")}, "time limit must be"),
        ({"method": "eds", "overlap": True}, "Only the method nsga2"),
    ],
)
def test_wrong_arguments_start_no_run(arguments, message):
    study = Study(beam())
    with pytest.raises(ParetolensError, match=message):
        study.run(**arguments)
    assert study.runs() == []


def test_evaluate_checks_the_design_and_never_pays_twice():
    study = Study(beam())
    assert study.evaluate({"x": 4, "n": 1}).name == study.evaluate({"n": 1.0, "x": 4.0}).name
    assert len(study.designs()) == len(study.runs()) == 1
    for design, message in [
        ({"x": 11, "n": 1}, "from 0 to 10, not 11"),
        ({"x": 1, "n": 0.5}, "whole number"),
        ({"x": 1}, "needs a value for n"),
        ({"X": 1, "n": 1}, "did you mean 'x'"),
    ]:
        with pytest.raises(ParetolensError, match=message):
            study.evaluate(design)


def test_the_shortlist_and_baseline_are_stored_and_unstarring_keeps_the_note(tmp_path):
    study = Study(beam(), tmp_path / "s")
    study.run(budget=20)
    study.star(np.int64(7), name="Light", note="Why not")
    study.star(3)
    study.unstar(7)
    study.baseline = 0
    assert study.shortlist().index.tolist() == [3]
    study.star(7)
    reopened = Study.open(tmp_path / "s")
    assert reopened.shortlist()[["name", "note"]].to_numpy().tolist() == [
        ["Light", "Why not"],
        ["", ""],
    ]
    assert reopened.baseline == 0
    with pytest.raises(ParetolensError, match="no design with the id 20"):
        study.star(20)
