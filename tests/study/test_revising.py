"""Changing the problem of a study. Expected fronts come from the model itself, by brute force."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paretolens import (
    Choice,
    Constraint,
    HardLimit,
    Integer,
    Maximize,
    Minimize,
    ParetolensError,
    Pick,
    Problem,
    Real,
    ReferencePoint,
    Study,
    load_problem,
)

DENSITY = {"steel": 7.8, "alloy": 2.7, "wood": 0.6}


class Plate:
    """Counts its calls. With `extra` it gives a further output, and `shift` is a bug's size."""

    def __init__(self, extra=False, shift=0.0):
        self.calls, self.extra, self.shift = [], extra, shift

    def __call__(self, d):
        self.calls.append(dict(d))
        t = d["thickness"] if "thickness" in d else d["gauge"]
        rho = DENSITY[d["material"]]
        stiffness = t**2 * rho**0.5 * d["width"] * (1 + d.get("ribs", 0))
        found = {"mass": t * d["width"] * rho + d.get("ribs", 0), "sag": 10 / stiffness}
        found |= {"stress": 300 / t + self.shift, "cost": t + rho}
        return found | ({"noise": 1 / (t * rho)} if self.extra else {})


def plate(model=None, **changes):
    variables = [
        Real("thickness", 1, 3, unit="mm"),
        Integer("width", 1, 9),
        Choice("material", ["steel", "alloy"]),
    ]
    goals, limits = [Minimize("mass"), Minimize("sag")], [Constraint("stress", upper=240)]
    return replace(Problem("Plate", variables, goals, limits, model or Plate()), **changes)


def with_variable(problem, position, variable):
    variables = list(problem.variables)
    variables[position : position + 1] = [variable] if variable else []
    return replace(problem, variables=variables)


@pytest.fixture(params=["memory", "file"])
def study(request, tmp_path):
    study = Study(plate(), tmp_path / "s.study" if request.param == "file" else None)
    study.run("nsga2", budget=200, seed=1)
    return study


def unbeaten(table, columns):
    F = table[list(columns)].to_numpy() * np.array(list(columns.values()))
    beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    return table.index[~beats.any(axis=0)].tolist()


def reopened(study):
    return Study.open(study.path) if study.path else study


def test_a_loosened_limit_costs_nothing_and_says_what_follows(study):
    before, calls = study.designs(), study.problem.model.calls
    looser = replace(study.problem, constraints=[Constraint("stress", upper=290)])
    gained = int(before.stress.between(240, 290, inclusive="right").sum())
    told = study.revise(looser, preview=True)
    assert told.sentence == f"{200 - gained} designs stay, {gained} become feasible."
    assert told.changes == ["stress: at most 290 (was at most 240)."]
    assert study.designs().equals(before) and len(study.revisions()) == 1
    assert study.revise(looser) == told
    expected = unbeaten(before[before.stress <= 290], {"mass": 1, "sag": 1})
    assert reopened(study).nondominated().index.tolist() == expected
    assert len(calls) == 200 and study.revisions().change.iloc[-1] == told.changes[0]
    study.undo_revision()
    assert reopened(study).designs().equals(before)


@pytest.mark.parametrize(
    ("position", "variable", "is_in"),
    [
        (0, Real("thickness", 1.5, 2.5, unit="mm"), lambda d: d.thickness.between(1.5, 2.5)),
        (0, Integer("thickness", 1, 3, unit="mm"), lambda d: d.thickness % 1 == 0),
        (1, Integer("width", 9, 9), lambda d: d.width == 9),
        (1, Choice("width", [9, 2, 12]), lambda d: d.width.isin([2, 9])),
        (2, Choice("material", ["wood", "alloy"]), lambda d: d.material == "alloy"),
    ],
)
def test_a_design_outside_the_range_is_set_aside_whole_and_returns(
    study, position, variable, is_in
):
    before, problem = study.designs(), study.problem
    told = study.revise(with_variable(problem, position, variable))
    after, inside = reopened(study).designs(), is_in(before)
    assert told.counts["set aside"] == (~inside).sum() > 0
    assert ((after.status == "set aside") == ~inside).all()
    assert after.reason[~inside].str.startswith(variable.name).all()
    assert (after.iloc[:, :-2].to_numpy() == before.iloc[:, :-2].to_numpy()).all()
    sound = before[inside & (before.status == "ok")]
    assert study.nondominated().index.tolist() == unbeaten(sound, {"mass": 1, "sag": 1})
    study.run("nsga2", budget=30, seed=2)
    for design in problem.model.calls[200:]:
        variable.encode(design[variable.name])
    assert study.revise(problem).counts["return"] == (~inside).sum()
    assert study.designs().loc[:199].astype(str).equals(before.astype(str))


def test_the_same_problem_makes_no_revision(study):
    assert str(reopened(study).revise(plate())) == "The problem is the same."
    assert len(study.revisions()) == 1


def test_roles_and_directions_move_freely(study):
    before = study.designs()
    goals, limits = [Maximize("mass"), Minimize("cost")], [Constraint("sag", upper=0.5)]
    study.revise(replace(study.problem, objectives=goals, constraints=limits))
    expected = unbeaten(before[before.sag <= 0.5], {"mass": -1, "cost": 1})
    assert reopened(study).nondominated().index.tolist() == expected


def test_a_new_variable_needs_its_earlier_value_and_undoing_sets_the_others_aside(study):
    ribbed = with_variable(study.problem, 3, Integer("ribs", 0, 4))
    with pytest.raises(ParetolensError, match=r"'ribs' is new; .* earlier=\{'ribs': 0\}"):
        study.revise(ribbed)
    front = study.front().index
    assert study.revise(ribbed, earlier={"ribs": 0}).sentence == "200 designs stay."
    assert study.front().index.equals(front) and (study.designs().ribs == 0).all()
    study.run("nsga2", budget=200, seed=1)
    designs = study.designs()
    assert not designs.duplicated(["thickness", "width", "material", "ribs"]).any()
    assert study.undo_revision().counts["set aside"] == (designs.ribs > 0).sum() > 0
    assert study.revise(ribbed).counts["return"] == (designs.ribs > 0).sum()
    assert reopened(study).designs().equals(designs)


def test_a_removed_variable_stays_as_a_column_and_may_be_held(study):
    before, model = study.designs(), study.problem.model
    fewer = replace(with_variable(study.problem, 1, None), model=lambda d: model(d | {"width": 9}))
    assert "as if width never mattered" in str(study.revise(fewer, preview=True))
    study.revise(fewer, earlier={"width": 9})
    after = reopened(study).designs()
    assert (after.width == before.width).all()
    assert ((after.status == "set aside") == (before.width != 9)).all()


def test_a_design_that_lacks_a_new_output_is_incomplete_and_the_best_are_completed_first(study):
    old_front, model = study.nondominated().index, Plate(extra=True)
    limits = [*study.problem.constraints, Constraint("noise", upper=0.2)]
    assert study.revise(plate(model, constraints=limits)).counts["incomplete"] == 200
    assert study.front().empty and not study.completeness().settled
    assert set(study.designs().reason) == {"it has no value for noise yet"}
    assert study.run("nsga2", budget=15, seed=1).evaluations == len(model.calls) == 15
    designs = reopened(study).designs()
    done = designs[designs.status != "incomplete"]
    assert len(designs) == 200 and len(done) == 15 and done.index.isin(old_front).all()
    assert np.allclose(done.noise, 1 / (done.thickness * done.material.map(DENSITY)))
    study.run("nsga2", budget=200, seed=1)
    assert not (study.designs().status[old_front] == "incomplete").all()
    assert len({tuple(call.values()) for call in model.calls}) == len(model.calls) == 215


def test_a_new_formula_on_stored_values_costs_nothing(study):
    goals, calls = [Minimize("value"), Minimize("sag")], study.problem.model.calls
    formulas = {"value": "mass * price", "price": 'if(material == "steel", 1, 4) + cost'}
    study.revise(replace(study.problem, objectives=goals, formulas=formulas))
    assert len(calls) == 200 and "incomplete" not in set(reopened(study).designs().status)
    study.run("nsga2", budget=20, seed=1)
    d = study.designs()
    assert np.allclose(d.value, d.mass * (np.where(d.material == "steel", 1, 4) + d.cost))


def test_a_changed_model_leaves_hints_and_no_results(study):
    before, fixed = study.designs(), Plate(shift=-50)
    assert study.revise(plate(fixed), model_changed=True).counts["hint"] == 200
    hints = reopened(study).designs()
    assert hints.mass.isna().all() and hints.thickness.equals(before.thickness)
    assert study.nondominated().empty and "has changed" in study.completeness().headline
    again = study.evaluate(before.iloc[7, :3].to_dict())
    assert (again.name, again.stress) == (7, before.stress[7] - 50)
    assert study.measurements().query("design == 7").model.tolist() == [1, 2]
    study.undo_revision()
    assert study.designs().equals(before) and study.problem.model is not fixed


@pytest.mark.parametrize("renamed", [None, {"thickness": "gauge"}])
def test_a_renamed_variable_keeps_its_values_steps_and_rules(study, renamed):
    study.prefer(HardLimit("thickness", upper=2))
    study.save_rule(study.load_rule([("thickness", "<", 2.5)]))
    before, best = study.designs(), study.recommend().name
    told = study.revise(with_variable(plate(), 0, Real("gauge", 1, 3, unit="mm")), renamed=renamed)
    assert told.changes == ["Renamed thickness to gauge."] and not told.notes
    study = reopened(study)
    assert study.designs().equals(before.rename(columns={"thickness": "gauge"}))
    assert study.recommend().name == best
    assert study.steps().sentence.tolist() == ["Keep gauge at most 2 mm."]
    assert study.saved_rules()[0].words == "gauge under 2.5 mm"


def test_another_output_in_the_same_place_is_not_taken_for_a_renaming(study):
    goals = [Minimize("mass"), Minimize("noise")]
    assert study.revise(plate(Plate(extra=True), objectives=goals)).counts["incomplete"] == 200


def test_what_no_longer_applies_says_why_and_applies_again_after_undoing(study, tmp_path):
    a, b = study.front().index[[0, -1]]
    for step in (HardLimit("mass", upper=60), Pick(a, [b]), ReferencePoint({"sag": 0.1})):
        study.prefer(step)
    study.save_rule(study.load_rule([("material", "=", "steel")]))
    study.star(b, "Stiffest")
    assert study.designs().material[b] == "steel"
    best, problem = study.recommend().name, with_variable(plate(), 2, Choice("material", ["alloy"]))
    told = study.revise(replace(problem, objectives=[Minimize("mass"), Minimize("cost")]))
    assert study.steps().note.tolist() == [
        "",
        "No longer applies: it judged designs by other goals.",
        "No longer applies: there is no objective 'sag'.",
    ]
    assert study.steps().sentence.iloc[2] == "Aim for sag 0.1."
    assert "Stiffest stays on the shortlist, but material is not among the choices." in told.notes
    assert study.shortlist().status.tolist() == ["set aside"]
    study.export(tmp_path / "r.html")
    report = (tmp_path / "r.html").read_text("utf-8")
    assert "material takes other values now" in report and told.changes[0] in report
    study.undo_revision()
    assert study.recommend().name == best and "No longer" not in "".join(study.steps().note)


def test_the_verdict_starts_afresh_only_where_the_search_is_another():
    problem = load_problem("dent")
    study = Study(problem)
    study.run("nsga2", budget=20_000, seed=1, until_settled=True)
    settled = study.completeness()
    labelled = [replace(goal, label="Goal", unit="m") for goal in problem.objectives]
    study.revise(replace(problem, objectives=labelled))
    assert settled.settled and study.completeness().gap == settled.gap
    assert study.completeness().settled
    study.revise(with_variable(problem, 0, replace(problem.variables[0], lower=-3)))
    assert study.completeness().headline.startswith("Not settled: the problem has changed")
    study.undo_revision()
    assert study.completeness().settled


def test_without_revise_a_changed_problem_is_refused_with_the_way_on(tmp_path):
    Study(plate(), tmp_path / "s")
    with pytest.raises(ParetolensError, match=r"holds another problem .*revise\(problem\)"):
        Study(plate(constraints=[]), tmp_path / "s")


def test_an_edit_without_a_model_keeps_the_model_that_the_file_gives(tmp_path):
    problem, path = plate(), tmp_path / "s"
    first = Study(problem, path)
    first.run("nsga2", budget=20, seed=1)
    editor = Study.open(path)
    editor.revise(with_variable(editor.problem, 2, Choice("material", ["wood"])))
    for study in (first, Study.open(path, problem)):
        study.run("nsga2", budget=5, seed=1)
        assert {call["material"] for call in problem.model.calls[-5:]} == {"wood"}
    with pytest.raises(ParetolensError, match="The model takes the variables that it has"):
        editor.revise(with_variable(editor.problem, 1, None))
    with pytest.raises(ParetolensError, match="No design has a value for 'cots'; did you mean"):
        editor.revise(replace(editor.problem, objectives=[Minimize("cots")]))


def test_a_corrected_formula_is_computed_anew_and_the_script_repeats_the_study(
    tmp_path, monkeypatch
):
    text = """
        [variables]
        x = { lower = 0, upper = 1 }
        [formulas]
        rest = "1 - x"
        [objectives]
        a = { minimize = "x" }
        b = { minimize = "rest ^ 2" }
    """
    (tmp_path / "one.toml").write_text(text)
    fixed = (
        text.replace("1 - x", "2 - y")
        .replace("x =", "y =")
        .replace('a = { minimize = "x"', 'c = { minimize = "y"')
    )
    (tmp_path / "two.toml").write_text(fixed)
    study = Study(load_problem(tmp_path / "one.toml"))
    study.run("nsga2", budget=40, seed=1)
    told = study.revise(load_problem(tmp_path / "two.toml"))
    assert told.changes == ["Renamed x to y.", "Renamed a to c.", "b is computed differently."]
    study.run("nsga2", budget=40, seed=1)
    designs = study.designs()
    assert len(designs) == 80 and np.allclose(designs.b, (2 - designs.y) ** 2)

    from paretolens.study.report.script import script

    written, names = script(study._snapshot(), study.runs(), study.advice().preferences), {}
    monkeypatch.chdir(tmp_path)
    for name, content in written.files.items():
        (tmp_path / name).write_text(content)
    exec(str(written), names)
    assert names["study"].designs().equals(designs)


def test_failed_designs_are_tried_again_under_their_ids():
    down = {1, 2}

    def model(d):
        if d["k"] in down:
            raise RuntimeError("licence server busy")
        return {"a": d["k"], "b": -d["k"]}

    study = Study(Problem("p", [Integer("k", 1, 5)], [Minimize("a"), Minimize("b")], [], model))
    study.run(budget=50, seed=1)
    ids = study.designs().reset_index().set_index("k").id
    assert study.retry().evaluations == 2 and len(study.front()) == 3
    down.clear()
    assert study.retry([ids[1]]).evaluations == 1 and not study.completeness().settled
    with pytest.raises(ParetolensError, match="has a result"):
        study.retry([ids[1]])
    study.retry()
    assert study.retry() is None and study.completeness().settled
    assert study.designs().k[ids].tolist() == ids.index.tolist() and len(study.front()) == 5
    tries = study.measurements().query("k == 1")
    assert tries.purpose.tolist() == ["result", "retry", "retry"]
    assert tries.reason.str.contains("licence").tolist() == [True, True, False]


@pytest.fixture
def suppliers(tmp_path):
    table = {"Name": list("ABCD"), "Batch": [10, 20, 30, 40], "Price": [5, None, 3, 4]}
    table |= {"Days": [1, 2, 6, 9], "Grade": ["x", "y", "x", "y"]}
    with warnings.catch_warnings(action="ignore"):
        return Study.from_table(
            pd.DataFrame(table), ["Price", "Days"], path=tmp_path / "s",
            roles={"Name": "label", "Grade": "variable"},
        )  # fmt: skip


def test_a_cell_is_corrected_and_its_old_value_kept(suppliers):
    before = suppliers._snapshot()
    assert suppliers.nondominated().index.tolist() == [0, 2]
    suppliers.correct(1, {"Price": 4})
    suppliers.correct(2, {"Days": 10, "Batch": 55.5, "Grade": "z", "Name": "C2"})
    for study in (suppliers, Study.open(suppliers.path)):
        assert study.nondominated().index.tolist() == [0, 1, 2]
        row = study.designs().loc[2, ["Name", "Batch", "Grade", "Price", "Days", "status"]]
        assert row.tolist() == ["C2", 55.5, "z", 3, 10, "ok"]
        assert study.measurements().query("design == 2").Days.tolist() == [6, 10]
    assert before.values("Days", before.ids).tolist() == [1, 2, 6, 9]
    suppliers.correct(2, {"Price": None})
    assert suppliers.designs().reason[2] == "Price is empty"
    assert suppliers.nondominated().index.tolist() == [0, 1]
    with pytest.raises(ParetolensError, match="Price must be a finite number, not 'cheap'"):
        suppliers.correct(0, {"Price": "cheap"})


def test_a_tables_columns_change_roles_and_a_blank_that_is_not_needed_is_no_failure(suppliers):
    problem = suppliers.problem
    goals = [Maximize("Batch"), Minimize("Days")]
    suppliers.revise(replace(problem, variables=problem.variables[1:], objectives=goals))
    assert suppliers.nondominated().index.tolist() == [0, 1, 2, 3]
    each = replace(
        suppliers.problem, objectives=[Minimize("each")], formulas={"each": "Price/Batch"}
    )
    suppliers.revise(each)
    assert suppliers.designs().status.tolist() == ["ok", "incomplete", "ok", "ok"]
    suppliers.correct(1, {"Price": 1})
    assert suppliers.nondominated().each.to_dict() == {1: 0.05}
    with pytest.raises(ParetolensError, match="'Name' holds text"):
        suppliers.revise(replace(problem, objectives=[Minimize("Name")], outputs=[]))


def test_repeated_rows_are_all_kept_and_those_with_a_result_count():
    study = Study(Problem("p", [Real("x", 0, 1)], [Minimize("a")]))
    with pytest.warns(UserWarning) as said:
        added = study.add_results(pd.DataFrame({"x": [0.5, 0.5, 0.5, 1], "a": [None, 2, 3, None]}))
    assert added == 2 and "Took rows 1 and 3 as further measurements" in str(said[-1].message)
    assert study.add_results(pd.DataFrame({"x": [1], "a": [7]})) == 0
    assert study.designs().a.tolist() == [2.5, 7] and len(study.measurements()) == 5
