"""From a table to a study, and from a study's export back to the same table."""

import numpy as np
import pandas as pd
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
    read_table,
)

OFFERS = """\
Name,Alloy,Cost [$],Life,Stress,Memo
A,steel,10,5,100,old
B,brass,12,9,300,old
C,steel,#DIV/0!,99,100,new
D,brass,11,,100,new
E,steel,13,6,100,new
F,steel,14,4,100,new
"""


def test_the_front_is_that_of_brute_force():
    values = np.random.default_rng(1).integers(0, 8, (200, 3))
    study = Study.from_table(pd.DataFrame(values, columns=list("abc")), ["a", "b"], "c")
    F = values * [1, 1, -1]
    best = [i for i, f in enumerate(F) if not ((f >= F).all(1) & (f > F).any(1)).any()]
    assert study.nondominated().index.tolist() == best


def test_a_row_with_an_unreadable_objective_is_kept_failed_and_counted(save):
    study = Study.from_table(save(OFFERS), " COST ", "life")
    designs = study.designs()
    assert designs.status.tolist() == ["ok", "ok", "failed", "failed", "ok", "ok"]
    assert designs.reason[2:4].tolist() == ["Cost is '#DIV/0!', not a number", "Life is empty"]
    assert study.nondominated().Name.tolist() == ["A", "B"]
    assert study._store.get("notices")[0].startswith("2 of 6 rows are kept but marked failed")
    assert [variable.name for variable in study.problem.variables] == ["Alloy", "Stress", "Memo"]


def test_limits_flips_units_roles_and_new_names(save):
    study = Study.from_table(
        save(OFFERS),
        ["cost", "life"],
        flip="life",
        limits={"stress": (None, 200)},
        units={"stress": "MPa"},
        roles={"memo": "ignore"},
        rename={"life": "Lost life"},
    )
    assert study.nondominated()["Lost life"].to_dict() == {0: -5, 4: -6}
    assert study.designs().reason[1] == "Stress is above 200 MPa"
    assert "Memo" not in study.designs()
    renamed = Study.from_table(save(OFFERS), "cost", rename={"cost": "Price [$]"})
    assert [(o.title, o.unit) for o in renamed.problem.objectives] == [("Price", "$")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimize": "lief"}, "no column 'lief'; did you mean 'Life'"),
        ({"minimize": "alloy"}, "holds text such as 'steel'"),
        ({"minimize": "life", "maximize": "LIFE"}, "as an objective twice"),
        ({"minimize": "life", "roles": {"memo": "lable"}}, "did you mean 'label'"),
        ({"minimize": "life", "limits": {"stress": 200}}, r"must be \(lower, upper\)"),
        ({"minimize": "life", "rename": {"memo": "Alloy"}}, "'Alloy' is used twice"),
        ({"minimize": "life", "sheet": "One"}, "has no sheets"),
        ({"minimize": "life", "encoding": "klingon"}, "no encoding 'klingon'"),
    ],
)
def test_a_mistake_is_named_and_makes_no_file(save, tmp_path, options, message):
    with pytest.raises(ParetolensError, match=message):
        Study.from_table(save(OFFERS), path=tmp_path / "s.study", **options)
    assert not (tmp_path / "s.study").exists()


def test_columns_without_names_go_by_position_or_number(save):
    study = Study.from_table(save("1 5 0.5\n2 4 0.7\n"), [0], ["2"], roles={"column_3": "label"})
    assert [objective.name for objective in study.problem.objectives] == ["column 1", "column 2"]


@pytest.fixture(scope="module")
def original():
    def model(design):
        if design["ribs"] == 3:
            raise ValueError('no mesh, at "the root"')
        width = design["width"]
        return {"mass": width / 3, "life": width**0.5 + design["ribs"], "stress": 900 / width}

    variables = [
        Real("width", 1, 9, unit="mm"),
        Integer("ribs", 0, 4),
        Choice("finish", ["=A1", "-", "Öl; matt", " spaced "]),
    ]
    objectives = [Minimize("mass", unit="kg"), Maximize("life", unit="h")]
    limit = Constraint("stress", upper=300, unit="MPa")
    study = Study(Problem("Bracket", variables, objectives, [limit], model))
    study.run("nsga2", budget=120, seed=1)
    assert set(study.designs().status) == {"ok", "infeasible", "failed"}
    return study


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_our_exports_read_back_unchanged(original, tmp_path, form):
    original.export(file := tmp_path / f"all.{form}", "all")
    expected, table = original.designs(), read_table(file)
    assert table.attrs["units"] == {"width": "mm", "mass": "kg", "life": "h", "stress": "MPa"}
    table = table.set_index("id").fillna({"reason": ""})
    pd.testing.assert_frame_equal(table, expected, check_exact=True, check_dtype=False)

    again = Study.from_table(file) if form == "json" else Study.from_table(file, "mass", "life")
    assert again.designs().status.tolist() == expected.status.tolist()
    assert again.designs().reason.tolist() == expected.reason.tolist()
    assert again.nondominated().index.tolist() == original.nondominated().index.tolist()
    assert [variable.name for variable in again.problem.variables] == ["width", "ribs", "finish"]


def test_a_unit_within_a_name_survives_an_export(save, tmp_path):
    Study.from_table(save("mass (kg),b\n1,2\n"), "mass").export(tmp_path / "out.csv")
    [mass] = Study.from_table(tmp_path / "out.csv", "mass").problem.objectives
    assert (mass.name, mass.title, mass.unit) == ("mass (kg)", "mass", "kg")
