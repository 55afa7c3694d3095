from dataclasses import replace

import pytest

from paretolens import ParetolensError, Study, load_problem
from paretolens.problem.description import describe, difference
from paretolens.problem.formulas.model import FormulaModel
from paretolens.problem.formulas.writer import formula_file_text
from paretolens.problem.loading.examples import example_files

BRACKET = """name = "Bracket"

[variables]
width = { lower = 10, upper = 80, unit = "mm" }
ribs = { type = "integer", lower = 0, upper = 6 }
alloy = { choices = ["6061", "7075"] }

[formulas]
section = "width * (1 + ribs)"
density = "if(alloy == '6061', 2.7, 2.8)"

[objectives]
mass = { minimize = "density * section", unit = "kg" }
life = { maximize = "1e6 / stress" }

[constraints.stress]
formula = "5000 / section"
upper = 240

[outputs]
section = { unit = "mm²" }
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(text):
        (tmp_path / "bracket.toml").write_text(text, encoding="utf-8")
        return load_problem(tmp_path / "bracket.toml")

    return write_and_load


def test_formulas_use_each_other_in_any_order(load):
    row = Study(load(BRACKET)).evaluate({"width": 20, "ribs": 1, "alloy": "7075"})
    assert row[["mass", "life", "stress", "section", "status"]].tolist() == [
        112,
        8000,
        125,
        40,
        "ok",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "width * (1",
            "widht * (1",
            r"line 9, formulas.section: .*'widht'; did you mean 'width'\?",
        ),
        ("lower = 10", "lower = 100", r"line 4, variables.width: .*\(100\) is above .*\(80\)"),
        ("upper = 240", "uper = 240", r"line 18, constraints.stress.uper: .*did you mean 'upper'"),
        ("[objectives]", "[objective]", r"line 12, objective: .*did you mean 'objectives'"),
        ("minimize", "minimise", r"line 13, .*did you mean 'minimize'"),
        ('"integer"', '"interger"', r"line 5, .*did you mean 'integer'"),
        ("[formulas]", "[formulas", r"is not valid TOML: .*line 8"),
        ("upper = 80", 'upper = "80"', r"line 4, variables.width.upper: this must be a number"),
        ("upper = 80", "upper = inf", "finite number"),
        ("upper = 6", "upper = 6.5", "whole number"),
        (", upper = 80", "", "needs both lower and upper"),
        ('"7075"]', '"6061"]', "lists the choice '6061' twice"),
        ("upper = 240", "", "needs a lower limit, an upper limit or both"),
        ('"5000 / section"', '"life"', "depends on itself"),
        ("density =", "width = 1\ndensity =", r"already used under \[variables\]"),
        ('{ maximize = "1e6 / stress" }', '"stress"', "write this as life = { minimize"),
        ("ribs = {", '"a-b" = { choices = [1] }\nribs = {', "cannot use the name 'a-b'"),
        (BRACKET[BRACKET.index("[objectives]") :], "", "there is no objective"),
    ],
    ids=lambda case: case[:12],
)
def test_a_mistake_gets_one_sentence_with_the_file_and_the_place(load, old, new, message):
    with pytest.raises(ParetolensError, match=rf"bracket\.toml.*{message}") as error:
        load(BRACKET.replace(old, new, 1))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    "name", [*example_files("examples"), *example_files("test_problems"), None]
)
def test_a_written_problem_loads_as_the_same(load, name):
    problem = load_problem(name) if name else load(BRACKET)
    again = load(formula_file_text(problem))
    assert difference(problem, again) is None
    assert describe(again) | {"formulas": 0} == describe(problem) | {"formulas": 0}


def test_unknown_sources_suggest_the_nearest(load, tmp_path):
    load(BRACKET)
    with pytest.raises(ParetolensError, match="did you mean 'crashworthiness'"):
        load_problem("crashworthyness")
    with pytest.raises(ParetolensError, match=r"did you mean 'bracket\.toml'"):
        load_problem(tmp_path / "brakcet.toml")


def test_a_python_file_gives_its_problem_or_the_line_of_its_error(tmp_path):
    file = tmp_path / "model.py"
    file.write_text("import paretolens\nproblem = paretolens.load_problem('dent')")
    assert load_problem(file).name == "Dent"
    file.write_text("x = 1\ny = x / 0")
    with pytest.raises(ParetolensError, match="line 2: ZeroDivisionError"):
        load_problem(file)
    file.write_text("x = 1")
    with pytest.raises(ParetolensError, match="must define a variable `problem`"):
        load_problem(file)


@pytest.mark.parametrize(
    ("variables", "formula", "message"),
    [
        (1, "x0" + " + 1" * 300_000, "larger than the 1 MB"),
        (5001, "x0", "5,001 variables"),
        (1, "(" * 51 + "x0" + ")" * 51, "more than 50 deep"),
        (1, "-" * 5000 + "x0", "more than 50 deep"),
        (1, 'x0"\n' + "a." * 100_000 + 'a = "', "too nested"),
        (1, "x0 + 9^9^9^9", "designs all failed.*a is infinite"),
    ],
    ids=["bytes", "variables", "brackets", "signs", "dots", "tower"],
)
def test_past_a_limit_the_answer_is_a_sentence(tmp_path, variables, formula, message):
    lines = [f"x{n} = {{ lower = 0, upper = 1 }}" for n in range(variables)]
    file = tmp_path / "large.toml"
    file.write_text("\n".join(["[variables]", *lines, "[objectives.a]", f'minimize = "{formula}"']))
    with pytest.raises(ParetolensError, match=message):
        Study(load_problem(file)).run("nsga2", budget=30)


def with_formula(formula):
    return f"""
        [variables]
        x = {{ lower = 0, upper = 1 }}
        x1 = {{ choices = ["1,000", "few"] }}
        [objectives]
        cost = {{ minimize = "{formula}" }}
    """


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        ("max(x, 1,000)", "1000 in place of 1,000"),
        ("max(x,5,1,250,000.5)", "1250000.5 in place of 1,250,000.5"),
        ("x * 12,000", "12000 in place of 12,000"),
        ("min(x, 1,050)", "1050 or 1.050 in place of 1,050"),
        ("min(x, 0,005)", "0.005 in place of 0,005"),
        ("min(x, 2,05)", "2.05 in place of 2,05"),
    ],
)
def test_a_comma_inside_a_number_is_refused_with_what_to_type(load, formula, advice):
    with pytest.raises(ParetolensError, match=rf"objectives\.cost: .* so write {advice}\.$"):
        load(with_formula(formula))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("max(1,500)", 500), ("min(1,0)", 0), ("min(1,0.05)", 0.05), ("if(x1 == '1,000',7,0)", 7)],
)
def test_a_comma_between_values_needs_no_space(load, formula, expected):
    assert load(with_formula(formula)).model({"x": 0, "x1": "1,000"})["cost"] == expected


def test_a_study_that_holds_a_comma_inside_a_number_opens_as_it_was(load, tmp_path):
    problem = load(with_formula("x"))
    stored = FormulaModel({"cost": "max(x, 1,000)"}, problem.variables, ["cost"])
    Study(replace(problem, model=stored), tmp_path / "old.study").run("nsga2", budget=10, seed=1)
    study = Study.open(tmp_path / "old.study")
    study.run("nsga2", budget=10, seed=2)
    assert study.designs().cost.tolist() == [1] * 20
