"""A study of each released format opens whole. The files beside this one are never made anew."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from paretolens import Study
from paretolens.study.store import FORMAT_VERSION

HERE = Path(__file__).parent


def content(study):
    """All that the person made or said, as JSON values."""
    designs = study.designs().astype(object)
    return {
        "designs": designs.where(pd.notna(designs), None).reset_index().to_dict("list"),
        "units": {q.name: q.unit for q in (*study.problem.variables, *study.problem.objectives)},
        "runs": [[r.method, r.seed, r.budget, r.evaluations, r.state] for r in study.runs()],
        "shortlist": study.shortlist()[["name", "note"]].reset_index().to_dict("list"),
        "steps": [step.preference.kind for step in study.advice().steps],
        "rules": [
            [[t.variable, t.operator, t.value] for t in r.terms] for r in study.saved_rules()
        ],
        "settings": [study.front_size, study.baseline, study.spread, study.question_limit],
    }


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_it_opens_whole_reports_and_runs_on(version, tmp_path):
    study = Study.open(shutil.copy(HERE / f"format-{version}.study", tmp_path))
    expected = json.loads((HERE / f"format-{version}.json").read_text("utf-8"))
    assert content(study) == expected
    assert set(expected["designs"]["status"]) == {"ok", "infeasible", "failed"}
    study.export(tmp_path / "report.html")
    assert "Light enough" in (tmp_path / "report.html").read_text("utf-8")
    assert study.run("nsga2", budget=20, seed=1).evaluations == 20
