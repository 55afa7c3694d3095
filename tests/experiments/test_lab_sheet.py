import numpy as np
import pandas as pd
import pytest

from paretolens import Choice, Minimize, ParetolensError, Problem, Real, Study
from paretolens.frontend import Source
from tests.experiments.lab import play, reaction

YIELD, HEAT = "yield [%]", "heat [°C]"


@pytest.fixture
def study():
    study = Study(reaction())
    study.suggest(5, seed=1)
    return study


@pytest.fixture
def sheet(study, tmp_path):
    study.write_sheet(tmp_path / "out.csv")
    return pd.read_csv(tmp_path / "out.csv", dtype=object)


def filled(sheet, rows=5):
    sheet = sheet.copy()
    sheet.loc[: rows - 1, YIELD] = [50.5 + row for row in range(rows)]
    sheet.loc[: rows - 1, "cost"] = [8.25 + row for row in range(rows)]
    return sheet


def state(study):
    return study.designs().to_csv(), study.measurements().to_csv()


def counts(recorded):
    return {kind: count for kind, count in recorded.counts.items() if count}


def returned(sheet, folder, form):
    """Write a sheet as people's programs do."""
    if form == "xlsx":
        sheet.to_excel(folder / "back.xlsx", index=False, startrow=2, engine="xlsxwriter")
        return folder / "back.xlsx"
    is_german = form == "german"
    text = sheet.to_csv(index=False, sep=";" if is_german else ",")
    text = text.replace(".", ",") if is_german else text
    (folder / "back.csv").write_text(text, "cp1252" if is_german else "utf-8")
    return folder / "back.csv"


@pytest.mark.parametrize("form", ["xlsx", "csv", "german"])
def test_a_sheet_is_taken_as_people_return_it_and_only_once(study, sheet, tmp_path, form):
    planned = study.designs()
    sheet = filled(sheet, 3)
    sheet.loc[1, HEAT] = planned.heat[1] + 1.5
    sheet.loc[2, "notes"] = "cloudy; stirred, then left"
    sheet.loc[3, YIELD] = "failed"
    sheet.loc[5, [HEAT, "time", "solvent", YIELD, "cost"]] = [44, 2.5, "Water ", 49, 7]
    sheet["operator"] = "Ann"
    file = returned(sheet.iloc[[4, 2, 5, 0, 3, 1], ::-1], tmp_path, form)
    assert counts(study.record_sheet(file)) == {"result": 3, "own": 1, "failure": 1, "blank": 1}
    designs = study.designs()
    assert designs.status.tolist() == ["ok", "ok", "ok", "failed", "pending", "ok"]
    assert designs["yield"].dropna().tolist() == [50.5, 51.5, 52.5, 49]
    assert designs.heat.tolist() == pytest.approx([*planned.heat.add([0, 1.5, 0, 0, 0]), 44])
    assert (designs.notes[2], designs.operator[0]) == ("cloudy; stirred, then left", "Ann")
    before = state(study)
    assert counts(study.record_sheet(file)) == {"unchanged": 5, "blank": 1}
    assert state(study) == before


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
def test_the_sheet_as_handed_out_changes_nothing(tmp_path, ending):
    variables = [
        Choice("alloy", ["6061", "07", "-x"]),
        Choice("on", [False, True]),
        Real("id", 0, 1e-3),
    ]
    study = Study(Problem("Odd", variables, [Minimize("failed")]))
    study.suggest(6, seed=1)
    study.write_sheet(file := tmp_path / f"sheet.{ending}")
    assert str(study.record_sheet(file)) == "Nothing new was recorded. 6 rows are still blank."
    sheet = (
        pd.read_csv(file, dtype=object)
        if ending == "csv"
        else pd.read_excel(file, engine="calamine", dtype=object)
    )
    recorded = study.record_sheet(returned(sheet.assign(failed=range(6)), tmp_path, ending))
    assert str(recorded) == "Recorded 6 results."


def test_a_sheet_may_be_filled_in_over_days(study, sheet):
    first = filled(sheet, 2).assign(cost=None)
    assert "no value for cost yet" in str(study.record_sheet(first))
    assert counts(study.record_sheet(filled(sheet))) == {"correction": 2, "result": 3}
    assert counts(study.record_sheet(first)) == {"unchanged": 2, "blank": 3}
    assert study.designs().cost.tolist() == [8.25, 9.25, 10.25, 11.25, 12.25]


def test_a_changed_cell_corrects_and_the_old_sheet_does_not_take_that_back(study, sheet):
    old, new = filled(sheet), filled(sheet)
    new.loc[0, YIELD] = 55
    study.record_sheet(old)
    assert "corrects design 0: yield 55 (was 50.5)" in str(study.record_sheet(new))
    assert "before a correction" in str(study.record_sheet(old))
    assert study.designs()["yield"][0] == 55


@pytest.mark.parametrize("second", [50.5, 52.5])
def test_a_copied_row_is_a_repeat_even_with_the_same_result(study, sheet, second):
    sheet = filled(sheet, 1)
    sheet = pd.concat([sheet, sheet[:1].assign(**{YIELD: second})], ignore_index=True)
    assert counts(study.record_sheet(sheet)) == {"result": 1, "repeat": 1, "blank": 4}
    assert counts(study.record_sheet(sheet[::-1])) == {"unchanged": 2, "blank": 4}
    assert study.designs()["yield"][0] == (50.5 + second) / 2


def test_a_repeat_that_was_asked_for_counts_though_it_comes_out_the_same(study, sheet, tmp_path):
    study.record_sheet(filled(sheet))
    study.measure_again([0])
    study.write_sheet(tmp_path / "again.csv")
    again = filled(pd.read_csv(tmp_path / "again.csv", dtype=object), 1)
    assert [counts(study.record_sheet(again)) for _ in range(2)] == [
        {"repeat": 1},
        {"unchanged": 1},
    ]


def test_rows_are_known_by_their_settings_where_the_ids_are_gone_or_wrong(study, sheet):
    sheet = filled(sheet)
    study.record_sheet(sheet[:2].drop(columns=["id", "measurement"]))
    study.record_sheet(sheet[2:].assign(id=[4, 2, 3]))
    assert study.designs()["yield"].tolist() == [50.5, 51.5, 52.5, 53.5, 54.5]
    assert counts(study.record_sheet(sheet)) == {"unchanged": 5}


def test_the_table_of_suggestions_is_a_lab_sheet_too():
    study = play(Study(reaction()), 2)
    recorded = study.record_sheet(study.suggest(2, seed=1).assign(**{"yield": 50, "cost": 9}))
    assert recorded.counts["result"] == 2
    assert study.designs().columns.tolist() == [*reaction().quantities, "status", "reason"]


def test_a_row_of_ones_own_that_gains_a_value_or_a_note_is_no_repeat(study):
    row = {HEAT: 44, "time": 2, "solvent": "water", YIELD: 30}
    for more in ({"cost": None}, {"cost": 5}, {"cost": 5, "notes": "checked"}):
        study.record_sheet(pd.DataFrame([row | more]))
    assert study.measurements().purpose.tolist() == ["measurement", "amendment", "amendment"]
    assert study.designs().loc[5, ["cost", "notes"]].tolist() == [5, "checked"]


def test_a_row_copied_for_ones_own_experiment_leaves_the_original_due(study, sheet):
    own = filled(sheet, 1)[:1].assign(time=1.11)
    assert counts(study.record_sheet(pd.concat([own, sheet]))) == {"own": 1, "blank": 5}
    assert study.designs().status.tolist() == ["pending"] * 5 + ["ok"]


@pytest.mark.parametrize(
    ("column", "text", "status", "reason"),
    [
        ("failed", "flask broke", "failed", "flask broke"),
        ("failed", "x", "failed", "it failed"),
        ("failed", "Cancelled", "set aside", "it was cancelled"),
        (YIELD, "skipped", "set aside", "it was cancelled"),
        ("notes", "failed: no product", "failed", "failed: no product"),
        ("notes", "tomorrow", "pending", "it has not been evaluated yet"),
        (YIELD, "n/a", "pending", "it has not been evaluated yet"),
    ],
)
def test_words_say_what_became_of_an_experiment(study, sheet, column, text, status, reason):
    sheet = filled(sheet, 2)
    sheet.loc[3, column] = text
    study.record_sheet(sheet)
    assert study.designs().loc[3, ["status", "reason"]].tolist() == [status, reason]
    before = state(study)
    study.record_sheet(sheet)
    assert state(study) == before


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        (YIELD, "<5", "yield must be a number"),
        (YIELD, "5 kg", "in %, not in kg"),
        ("solvent", "ethnol", "'ethanol'"),
    ],
)
def test_a_row_that_cannot_be_read_is_named_and_the_others_are_taken(
    study, sheet, column, text, message
):
    sheet = filled(sheet)
    sheet.loc[2, column] = text
    [refusal] = study.record_sheet(sheet).refusals
    assert refusal.startswith("Row 3 (id 2) was not taken")
    assert message in refusal
    assert study.designs().status.tolist() == ["ok", "ok", "pending", "ok", "ok"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,mass\n0,1\n1,2\n", "no column 'yield'"),
        ("yield,cost\n1,2\n3,4\n", "neither a column 'id' nor one for heat"),
        ("id,heat [K],yield,cost\n0,300,1,2\n", "heat in K, where the problem has °C"),
    ],
)
def test_a_table_that_is_no_lab_sheet_is_refused(study, text, message):
    with pytest.raises(ParetolensError, match=message):
        study.record_sheet(Source("sheet.csv", text.encode()))
    assert study.measurements().empty


def test_a_sheet_with_unrecorded_results_is_never_written_over(study, sheet, tmp_path):
    file = returned(filled(sheet, 2), tmp_path, "xlsx")
    with pytest.raises(ParetolensError, match="record them first"):
        study.write_sheet(file)
    study.record_sheet(file)
    study.write_sheet(file)
    assert counts(study.record_sheet(file)) == {"blank": 3}


@pytest.mark.parametrize(
    "text",
    [
        'id,yield,cost\n0,"1,250",2\n1,"2,500",3\n',
        "id,heat [K],yield,cost\n0,300,1,2\n",
        "id,yield [g],cost\n0,1,2\n",
        "yield,cost\n1,2\n3,4\n",
    ],
)
def test_nor_is_one_whose_results_cannot_be_read(study, tmp_path, text):
    (file := tmp_path / "sheet.csv").write_text(text)
    with pytest.raises(ParetolensError, match="cannot be compared"):
        study.write_sheet(file)
    assert file.read_text() == text


@pytest.mark.parametrize("text", ["", "id,yield,cost\n", "id,mass\n0,1\n", "x,yield\n1,\n2,\n"])
def test_a_file_without_results_is_replaced(study, tmp_path, text):
    (file := tmp_path / "sheet.csv").write_text(text)
    study.write_sheet(file)
    assert counts(study.record_sheet(file)) == {"blank": 5}


def muddled(study, rng):
    """Return a few rows with every mishap, in a space so small that rows collide."""
    designs, rows = study.designs(), []
    for design in rng.choice(designs.index, rng.integers(1, 7)):
        row = {"id": rng.choice([design] * 5 + [None, 99, rng.choice(designs.index)])}
        row |= {"measurement": rng.choice([1, 1, 1, 2, None]), "c": designs.c[design]}
        row |= {"x": designs.x[design] + rng.choice([0, 0, 0, 0.5, 7])}
        row |= {name: rng.choice([1, 1, 2, None]) for name in "fg"}
        row |= {"failed": rng.choice([None] * 8 + ["spilt", "cancelled"])}
        rows.append(row | {"notes": rng.choice([None, None, "cloudy", "clear"])})
    return pd.DataFrame(rows)


@pytest.mark.parametrize("seed", range(25))
def test_any_sheet_taken_in_twice_changes_nothing(seed):
    variables = [Real("x", 0, 10), Choice("c", ["a", "b"])]
    study = Study(Problem("P", variables, [Minimize("f"), Minimize("g")]))
    study.suggest(3, seed=seed)
    rng = np.random.default_rng(seed)
    for _ in range(3):
        study.record_sheet(sheet := muddled(study, rng))
        assert study.record_sheet(sheet[::-1]).designs == [], sheet.to_csv()
