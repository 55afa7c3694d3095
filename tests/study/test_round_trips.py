"""Whatever a model returns comes back from the study file, and from its exports, as it was."""

import csv
import io
import json
import math
import tempfile
from pathlib import Path

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from paretolens import Choice, Constraint, Integer, Maximize, Minimize, Problem, Study
from paretolens.tables.writing import unguarded

TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=8)
ANSWERS = st.lists(st.tuples(st.floats(), st.floats(), st.floats(), TEXT), min_size=1, max_size=8)


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(ANSWERS, TEXT)
def test_a_reopened_study_and_its_exports_hold_every_value(answers, note):
    problem = Problem(
        "Echo",
        [Integer("n", 0, len(answers) - 1), Choice("kind", ["a,b", '"c"'])],
        [Minimize("low"), Maximize("high")],
        [Constraint("load", upper=0)],
        lambda design: dict(zip(["low", "high", "load", "say"], answers[design["n"]], strict=True)),
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = Study(problem, folder / "s.study")
        for n in range(len(answers)):
            study.evaluate({"n": n, "kind": problem.variables[1].choices[n % 2]})
        study.star(0, note=note)
        again = Study.open(folder / "s.study")
        pd.testing.assert_frame_equal(again.designs(), study.designs(), check_exact=True)
        assert again.shortlist().note.tolist() == [note]
        again.export(folder / "all.csv", "all")
        again.export(folder / "all.json", "all")
        text = (folder / "all.csv").read_bytes().decode("utf-8-sig")
        records = json.loads((folder / "all.json").read_bytes())["designs"]
    rows = csv.DictReader(io.StringIO(text, newline=""))
    for (*numbers, say), row, record in zip(answers, rows, records, strict=True):
        assert (row["status"] == "failed") == (not all(map(math.isfinite, numbers)))
        assert unguarded(row["say"]) == record["say"] == say
        for name, number in zip(["low", "high", "load"], numbers, strict=True):
            if math.isnan(number):
                assert (row[name], record[name]) == ("", None)
            else:
                assert float(row[name]) == float(record[name]) == number
