import warnings
from dataclasses import replace

import numpy as np
import pytest

from paretolens import Choice, Minimize, ParetolensError, Problem, Real, Study
from tests.experiments.lab import play, reaction, true

RESULT = {"yield": 70, "cost": 8}


@pytest.fixture
def study(tmp_path):
    study = Study(reaction(), tmp_path / "lab.study")
    study.suggest(4, seed=1)
    return study


def shown(study, design, *names):
    """Read the file anew, as another process would."""
    row = Study.open(study.path).designs().loc[design]
    assert row.equals(study.designs().loc[design])
    return row[list(names)].tolist()


def test_a_second_record_is_a_repeat_and_the_design_shows_the_mean(study):
    assert study.record(1, RESULT) == 1
    study.record(1, {"yield": 74, "cost": 8, "notes": "new flask"})
    assert shown(study, 1, "yield", "cost", "notes", "status") == [72, 8, "new flask", "ok"]
    assert study.measurements()[["design", "yield"]].values.tolist() == [[1, 70], [1, 74]]
    assert "Treat the problem as noisy" in study.completeness().advice


def test_a_failure_stands_only_while_there_is_no_result(study):
    study.record(0, failed="flask broke")
    assert shown(study, 0, "status", "reason") == ["failed", "flask broke"]
    study.record(0, RESULT)
    study.record(0, failed="again")
    assert shown(study, 0, "yield", "status") == [70, "ok"]
    assert study.measurements().reason.tolist() == ["flask broke", "", "again"]


def test_results_may_come_in_parts(study):
    with pytest.warns(UserWarning, match="no value for cost yet"):
        study.record(2, {"yield": 70, "cost": None})
    assert shown(study, 2, "status") == ["incomplete"]
    study.record(2, {"cost": 8})
    assert shown(study, 2, "yield", "cost", "status") == [70, 8, "ok"]
    assert "noisy" not in study.completeness().advice


def test_a_cancelled_experiment_is_no_failure_and_does_not_come_back():
    study = Study(Problem("Few", [Choice("c", list("abcd"))], [Minimize("f")]))
    first = study.suggest(2, seed=1)
    study.cancel(first)
    assert (
        study.designs()[["status", "reason"]].values.tolist()
        == [["set aside", "it was cancelled"]] * 2
    )
    assert study.measurements().empty
    assert set(study.suggest(2, seed=1).c) == set("abcd") - set(first.c)
    study.record(0, {"f": 1})
    assert study.designs().status[0] == "ok"


def test_cancelling_a_repeat_leaves_the_design(study):
    study.record(0, RESULT)
    study.measure_again(0)
    study.cancel(0)
    assert shown(study, 0, "yield", "status") == [70, "ok"]
    with pytest.raises(ParetolensError, match="none to cancel"):
        study.cancel(0)


@pytest.mark.parametrize(("heat", "status"), [(55.5, "ok"), (101.5, "ok"), (130, "set aside")])
def test_a_setting_counts_as_it_really_was(study, heat, status):
    with pytest.warns(UserWarning) as told:
        assert study.record(3, {**RESULT, "heat": heat}) == 3
    assert f"design 3 was made with heat {heat} °C" in str(told[0].message)
    assert shown(study, 3, "heat", "status") == [heat, status]
    study.revise(
        replace(reaction(), variables=[Real("heat", 10, 140, unit="°C"), *reaction().variables[1:]])
    )
    assert shown(study, 3, "heat", "status") == [heat, "ok"]


def test_a_repeat_at_another_setting_is_another_design(study):
    study.record(0, RESULT)
    study.measure_again(0)
    heat = study.designs().heat[0]
    with pytest.warns(UserWarning, match="counts as design 4"):
        assert study.record(0, {"yield": 60, "cost": 8, "heat": heat + 1}) == 4
    assert study.designs().loc[[0, 4], ["heat", "yield"]].values.tolist() == [
        [heat, 70],
        [heat + 1, 60],
    ]
    with pytest.raises(ParetolensError, match="none to cancel"):
        study.cancel(0)


def test_a_number_near_a_choice_counts_as_that_and_is_noted():
    study = Study(Problem("Steps", [Choice("heat", [90, 105, 120])], [Minimize("f")]))
    with pytest.warns(UserWarning, match="heat was 104, and counts as the choice 105"):
        study.record({"heat": 104}, {"f": 1})
    with pytest.warns(UserWarning, match="not among the choices"):
        study.record({"heat": 97}, {"f": 2})
    assert study.designs()[["heat", "status"]].values.tolist() == [[105, "ok"], [97, "set aside"]]
    assert "104" in study.designs().notes[0]


def test_an_experiment_of_ones_own_gets_an_id_and_can_be_repeated(study):
    own = {"heat": 50, "time": 3, "solvent": "Water"}
    assert [study.record(own, RESULT), study.record(own, RESULT)] == [4, 4]
    assert shown(study, 4, "solvent", "status") == ["water", "ok"]
    assert len(study.measurements()) == 2


def test_a_result_far_from_what_was_expected_is_queried_and_can_be_corrected():
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # no true result is queried
        study = play(Study(reaction()), 4)
    design, row = next(study.suggest(1, seed=1).iterrows())
    right = {name: true(row)[name] for name in RESULT}
    with pytest.warns(UserWarning, match=f"check design {design}: yield is .* was expected"):
        study.record(design, right | {"yield": 10 * right["yield"]})
    assert design in study.front().index
    study.correct(design, {"yield": right["yield"]})
    assert study.designs().loc[design, list(right)].tolist() == list(right.values())
    assert study.measurements().purpose.tolist()[-2:] == ["measurement", "amendment"]


def test_a_slip_is_queried_in_the_very_first_batch(study):
    for design, made in enumerate((40, 55, 62)):
        study.record(design, {"yield": made, "cost": 8})
    with pytest.warns(UserWarning, match="712 %, where all others are 40 to 62 %"):
        study.record(3, {"yield": 712, "cost": 8})


def test_measurements_follow_a_revision(study):
    study.record(0, RESULT)
    study.record(0, {"yield": 72, "cost": 8})
    problem = reaction()
    goals = [problem.objectives[0], Minimize("price"), Minimize("waste")]
    study.revise(replace(problem, objectives=goals), renamed={"cost": "price"})
    assert shown(study, 0, "yield", "price", "status") == [71, 8, "incomplete"]
    study.record(0, {"waste": 2})
    assert shown(study, 0, "yield", "waste", "status") == [71, 2, "ok"]
    assert study.designs().status[1:].tolist() == ["pending"] * 3


@pytest.mark.parametrize(
    ("design", "values", "message"),
    [
        (9, RESULT, "no design with the id 9"),
        (0, {"yield": 70}, "lack 'cost'"),
        (0, {"yeild": 70, "cost": 8}, "no output 'yeild'; did you mean 'yield'"),
        (0, {"yield": "high", "cost": 8}, "yield must be a finite number, not 'high'"),
        (0, {"yield": np.nan, "cost": 8}, "yield is not a number"),
        (0, {"yield": np.inf, "cost": 8}, "finite number"),
        (0, {"yield": [1, 2], "cost": 8}, "must be a number or text"),
        (0, {**RESULT, "solvent": "ethnol"}, "did you mean 'ethanol'"),
        (0, [70, 8], "Give the results by name"),
        (0, None, "lack 'yield'"),
        ({"heat": 50}, RESULT, "a value for time"),
    ],
)
def test_a_mistake_is_refused_and_stores_nothing(study, design, values, message):
    with pytest.raises(ParetolensError, match=message):
        study.record(design, values)
    assert study.measurements().empty
