"""Running until the front has settled."""

import pandas as pd

from benchmarks.problems.bundled import DENT, ZDT1
from paretolens import Study


def settled_study(path=None, **options):
    study = Study(DENT.problem, path, front_size=30)
    return study, study.run("nsga2", 50_000, seed=1, until_settled=True, **options)


def test_it_stops_once_settled_and_says_so(tmp_path):
    study, run = settled_study(tmp_path / "dent.study")
    assert run.state == "finished"
    assert run.evaluations == len(study.designs()) < 10_000
    assert run.message.startswith("Stopped because the front settled")
    reopened = Study.open(tmp_path / "dent.study")
    assert reopened.completeness().settled
    assert reopened.runs()[0].until_settled is True


def test_it_is_the_start_of_the_full_run_whatever_the_pace():
    study, run = settled_study()
    paced, _ = settled_study(pace=5.0)
    full = Study(DENT.problem)
    assert full.run("nsga2", 10_000, seed=1).until_settled is False
    pd.testing.assert_frame_equal(paced.designs(), study.designs())
    pd.testing.assert_frame_equal(full.designs().iloc[: run.evaluations], study.designs())


def test_the_budget_is_its_cap():
    study = Study(ZDT1.problem)
    run = study.run("nsga2", 1234, seed=1, until_settled=True)
    assert (run.evaluations, run.message) == (1234, "The budget ran out before the front settled.")
    assert not study.completeness().settled


def test_it_carries_on_from_an_earlier_run():
    study = Study(DENT.problem, front_size=30)
    study.run("nsga2", 150, seed=1)
    run = study.run("nsga2", 50_000, seed=1, until_settled=True)
    assert 0 < run.evaluations < 10_000
    assert study.completeness().settled


def test_a_settled_study_costs_nothing_more():
    study, _ = settled_study()
    before = study.completeness()
    run = study.run("nsga2", 1000, until_settled=True)
    assert run.evaluations == 0
    assert "already settled" in run.message
    assert study.completeness() == before


def test_a_stop_for_being_settled_is_not_taken_as_proof():
    study, _ = settled_study()
    study.front_size = 1000
    assert not study.completeness().settled
