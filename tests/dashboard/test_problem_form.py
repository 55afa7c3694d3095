import copy
import re

import pytest

from paretolens import load_problem
from paretolens.frontend import uploaded_problem
from paretolens.problem.description import difference
from paretolens.problem.loading.examples import example_files
from paretolens.problem.loading.problem_file import parse_formula_file
from paretolens_dashboard.studies.problem_form import Form, try_out

ROWS = {
    "variables": [
        {"name": "n", "type": "integer", "lower": "1", "upper": "5"},
        {"name": "alloy", "type": "choice", "choices": '"6061", "7075"'},
        {"type": "real"},
    ],
    "formulas": [],
    "objectives": [{"name": "a", "direction": "maximize", "formula": "n / (alloy == '7075')"}],
    "constraints": [{"name": "a", "upper": "2"}],
    "outputs": [],
}


def tried(section="variables", row=0, **fields):
    rows = copy.deepcopy(ROWS)
    rows[section][row] |= fields
    return try_out(Form("", "", rows))


@pytest.mark.parametrize("name", example_files())
def test_an_example_passes_through_the_form_unchanged(name):
    problem = load_problem(name)
    form = Form.of(problem)
    assert not difference(problem, parse_formula_file(form.text(), "saved.toml"))
    assert Form.of(form.problem()) == form and try_out(form).is_ready


def test_the_form_takes_numbers_as_people_write_them():
    rows = copy.deepcopy(ROWS)
    rows["variables"][0] |= {"lower": "−2", "upper": "70,000 h", "unit": "h"}
    rows["variables"][2] = {"name": "sheet", "type": "choice", "choices": "2,5, 7,25, 10"}
    rows["constraints"][0] |= {"upper": "4e−3"}
    problem = Form("", "", rows).problem()
    hours, _, sheet = problem.variables
    assert (hours.lower, hours.upper, sheet.choices) == (-2, 70_000, (2.5, 7.25, 10))
    assert problem.constraints[0].upper == 0.004
    assert Form.of(problem).problem().variables == problem.variables


def test_the_trial_shows_values_broken_limits_and_results_that_are_no_number():
    assert tried().results["constraints", 0] == "= 3 ✗ beyond"
    assert tried(trial="2").results["constraints", 0] == "= 2 ✓"
    assert "would fail" in tried(row=1, trial="6061").sentence


@pytest.mark.parametrize("upper", ["", "26"])
def test_a_limit_may_be_written_as_a_comparison(upper):
    limit = {"name": "fits", "formula": "24 + n <= 26", "upper": upper}
    assert tried("constraints", **limit).results["constraints", 0] == "= 27 ✗ beyond"


def test_the_trial_says_when_a_bound_asks_for_a_comparison_to_be_false():
    limit = {"name": "fits", "formula": "n <= 4", "upper": "0"}
    assert tried("constraints", **limit).results["constraints", 0] == "= 1 ✗ must be false"


@pytest.mark.parametrize(
    ("section", "row", "fields", "fault"),
    [
        ("variables", 0, {"upper": "five"}, "must be a number"),
        ("variables", 0, {"upper": "1,5"}, "whole number"),
        ("constraints", 0, {"upper": "1,500"}, "write 1500 or 1.5"),
        ("constraints", 0, {"upper": "2 kg", "unit": "t"}, "must be in t"),
        ("variables", 0, {"upper": ""}, "both ends"),
        ("variables", 0, {"lower": "9"}, "above"),
        ("variables", 0, {"trial": "6"}, "outside the range"),
        ("variables", 1, {"name": "n"}, "a name of its own"),
        ("variables", 1, {"trial": "oak"}, "not among the choices"),
        ("variables", 2, {"name": "my-x", "lower": "0", "upper": "1"}, "letters, digits"),
        ("objectives", 0, {"formula": "n +"}, "ends"),
        ("constraints", 0, {"upper": ""}, "At least"),
    ],
)
def test_a_mistake_is_put_under_its_row(section, row, fields, fault):
    trial = tried(section, row, **fields)
    assert not trial.is_ready and fault in trial.faults[section, row]


def test_an_objective_without_a_formula_is_a_mistake_unless_results_come_from_experiments():
    rows = ROWS | {"objectives": [*ROWS["objectives"], {"name": "taste", "direction": "maximize"}]}
    assert try_out(Form("", "", rows)).faults == {("objectives", 1): "Give its formula."}
    by_hand = Form("Cake", "", rows, by_hand=True, noisy=True)
    assert try_out(by_hand).results == {("objectives", 1): "you measure it"}
    assert uploaded_problem(by_hand.text().encode(), "p.toml") == by_hand.problem()
    assert (by_hand.problem().model, by_hand.problem().noisy) == (None, True)
    assert "which experiments to make" in tried("objectives", 0, formula="").sentence


def test_every_mistake_is_shown_at_once_in_the_words_of_the_form():
    rows = copy.deepcopy(ROWS)
    rows["variables"][0] |= {"lower": "one", "upper": "2.5"}
    rows["formulas"] = [{"name": "n", "formula": "1"}, {"name": "wall size", "formula": "24 cm"}]
    rows["objectives"].append({"formula": "=wall size * m"})
    rows["constraints"] = [{"name": "a", "lower": "3", "upper": "2"}, {"name": "b", "upper": "1"}]
    trial = try_out(Form("", "", rows))
    assert trial.sentence == "Fix the 6 rows that are marked."
    assert "“From” must be a number" in trial.faults["variables", 0]
    assert "“To” must be a whole number" in trial.faults["variables", 0]
    assert "name of its own. The formula uses the unknown name 'm'" in trial.faults["objectives", 1]
    assert trial.faults["constraints", 0] == "“At least” is above “At most”."
    assert not re.search(
        r"\[|lower|upper|constraint|unnamed|formula =", " ".join(trial.faults.values())
    )
