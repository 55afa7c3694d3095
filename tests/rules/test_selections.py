"""What can be selected, and keeping a rule or taking it to another study."""

import numpy as np
import pandas as pd
import pytest

from paretolens import Choice, Constraint, Minimize, ParetolensError, Problem, Real, Study


def mesh(design):
    if design["angle"] > 70 and design["solver"] == "fast":
        raise RuntimeError("the mesh folded")
    angle, size = design["angle"], design["size"]
    return {"drag": angle + size, "noise": 100 - angle + size, "load": size}


PROBLEM = Problem(
    "Mesh",
    [Real("angle", 0, 100, unit="°"), Real("size", 0, 10), Choice("solver", ["fast", "exact"])],
    [Minimize("drag"), Minimize("noise")],
    [Constraint("load", upper=8)],
    mesh,
)


@pytest.fixture(scope="module")
def study():
    made = Study(PROBLEM)
    made.run("nsga2", budget=600, seed=1)
    return made


@pytest.fixture(scope="module")
def crashes(study):
    return study.rules(study.designs().status == "failed")[0]


def test_failed_designs_are_explained(crashes):
    terms = {term.variable: (term.operator, term.value) for term in crashes.terms}
    assert terms == {"angle": (">", 70), "solver": ("=", "fast")}
    assert (crashes.significance, crashes.unsignificance, crashes.by_chance) == (1, 0, False)


def test_infeasible_designs_are_explained(study):
    best = study.rules(study.designs().status == "infeasible", max_terms=1)[0]
    assert (best.words, best.significance) == ("size over 8", 1)


def test_ids_rows_and_masks_select_alike(study):
    designs = study.designs()
    mask = designs.angle < 20
    rows = designs[mask]
    ways = [rows, rows.index, set(rows.index), [*rows.index] * 2, mask[::-1], mask.to_numpy()]
    assert {study.rules(way)[0] for way in ways} == {study.rules(mask)[0]}
    assert study.rules(rows.iloc[0])[0].selected == 1


def test_the_rest_can_be_the_rest_of_the_front(study):
    front = study.nondominated()
    chosen = front.drag < 50
    best = study.rules(chosen, against="front")[0]
    assert (best.selected, best.rest) == (chosen.sum(), (~chosen).sum())
    assert best.unsignificance == best.covers(front[~chosen]).mean()
    assert str(best).endswith("of the rest of the front")


@pytest.mark.parametrize(
    ("ids", "options", "message"),
    [
        ([], {}, "No designs are selected; select some"),
        (range(600), {}, "Every design is selected; select fewer"),
        ([600], {}, "no design with the id 600"),
        ([-1], {}, "no design with the id -1"),
        ([1.5], {}, "1.5"),
        ("front", {}, "front"),
        (None, {}, "None"),
        ([True, False], {}, "an entry for each of the study's 600 designs"),
        ([1], {"min_significance": 90}, "a share from 0 to 1"),
        ([1], {"max_terms": 0}, "max_terms"),
        ([1], {"against": "frnot"}, "did you mean 'front'"),
    ],
)
def test_a_mistake_gets_a_sentence(study, ids, options, message):
    with pytest.raises(ParetolensError, match=message):
        study.rules(ids, **options)


def test_the_whole_front_cannot_be_set_against_itself(study):
    with pytest.raises(ParetolensError, match="select only a part of it"):
        study.rules(study.nondominated(), against="front")


def test_a_saved_rule_stays_in_the_file_once(crashes, tmp_path):
    study = Study(PROBLEM, tmp_path / "mesh.study")
    shorter = crashes.without([0])
    for rule in (crashes, shorter, crashes):
        study.save_rule(rule)
    assert Study.open(study.path).saved_rules() == [crashes, shorter]
    study.remove_rule(crashes)
    assert Study.open(study.path).saved_rules() == [shorter]


def test_an_exported_rule_is_counted_again_in_another_study(crashes, tmp_path):
    crashes.export(path := tmp_path / "rule.json")
    table = pd.DataFrame(
        {
            "solver": ["exact", "fast", "fast", "fast", "other"],
            "angle": [90, 80, 71, np.nan, 99],
            "cost": [3, 1, 2, 5, 4],
        }
    )
    other = Study.from_table(table, "cost")
    rule = other.load_rule(path)
    assert rule.covers(other.designs()).tolist() == [False, True, True, False, False]
    assert rule.sentence == "true of 100% of the front and 25% of the rest"
    assert other.load_rule(crashes, [0, 1]).significance == 0.5


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ([Real("angel", 0, 1), Choice("solver", ["fast", "a"])], "did you mean 'angel'"),
        ([Real("angle", 0, 1, unit="rad"), Choice("solver", ["fast", "a"])], "here it is in rad"),
        ([Real("angle", 0, 1), Choice("solver", ["a", "b"])], "'fast' is not among its choices"),
        ([Real("angle", 0, 1), Real("solver", 0, 1)], "here it holds numbers"),
    ],
)
def test_a_rule_that_does_not_fit_is_refused(crashes, variables, message):
    other = Study(Problem("Other", variables, [Minimize("f")], model=dict))
    for use in (other.load_rule, other.save_rule, lambda rule: other.run(within=rule)):
        with pytest.raises(ParetolensError, match=message):
            use(crashes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("angle > 70", "not a rule that Paretolens exported"),
        ('{"paretolens_rule": 2}', "newer Paretolens"),
        ('{"paretolens_rule": 1, "terms": [{"variable": "angle"}]}', "damaged"),
        ('{"paretolens_rule": 1, "terms": [], "selection_name": 3}', "damaged"),
    ],
)
def test_a_file_that_is_no_rule_is_refused(study, tmp_path, text, message):
    if text:
        (tmp_path / "rule.json").write_text(text)
    with pytest.raises(ParetolensError, match=message):
        study.load_rule(tmp_path / "rule.json")
