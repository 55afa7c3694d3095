"""Experiments by hand and noise, in the page and on the command line."""

import base64
import json
import subprocess
import sys

import pandas as pd
import pytest

from paretolens import Study
from paretolens_dashboard.workspace import Workspace
from tests.dashboard.paper_page import PaperPage
from tests.experiments.lab import play, reaction

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def study(tmp_path):
    return Study(reaction(), tmp_path / "lab.study")


def opened(study):
    return PaperPage(Workspace(study.path.parent), study.path.stem).draw()


def save(page, **typed):
    """Fill in the open grid by its labels, and press Save."""
    boxes = {p["aria-label"]: p for name, p in page.props.items() if name.startswith("entry-")}
    for label, text in typed.items():
        boxes[label.replace("_", " ")]["value"] = text
    buttons = page.props["dialog"]["children"]["props"]["children"][-1]["props"]["children"]
    sent = json.loads(
        buttons[-1]["props"]["data-action"],
        object_hook=lambda d: page.props[d["$current"][0]].get("value") if "$current" in d else d,
    )
    return page.act(sent["name"], **sent["arguments"]).draw()


def test_the_example_can_be_played_until_more_would_not_pay(tmp_path):
    studies = Workspace(tmp_path)
    key = studies.new_example("coupling-reaction")
    page, study = PaperPage(studies, key).draw(), studies.get(key)
    assert "Suggest experiments" in page.text("plot-notice")
    for _ in range(12):
        page.act("suggest", count="8").act("pretend")
        if not study.completeness().may_pay:
            break
    assert "unlikely to pay" in page.draw().text("verdict")
    assert study.front()["yield"].max() > 90
    assert "Measure this one again" in page.text("focus-panel")
    assert b"nine times in ten" in study.render("html", "front")


def test_the_grid_takes_results_settings_failures_and_an_experiment_of_ones_own(study):
    study.suggest(3, seed=1)
    own = {"heat": "40", "time": "2,5", "solvent": "water", "yield": "20 %", "cost": "6"}
    page = save(
        opened(study).act("open_grid"),
        yield_of_Design_0="71,2", cost_of_Design_0="9", time_of_Design_0="4.44",
        **{"If it failed, why of Design 1": "spilt"},
        **{f"{name} of Your own": text for name, text in own.items()},
    )  # fmt: skip
    designs = study.designs()
    assert designs.status.tolist() == ["ok", "failed", "pending", "ok"]
    assert designs.loc[[0, 3], ["time", "yield"]].values.tolist() == [[4.44, 71.2], [2.5, 20]]
    assert "1 experiment due" in page.text("due")


def test_a_mistake_in_the_grid_stores_no_row_and_leaves_it_open(study):
    study.suggest(2, seed=1)
    typed = {"yield_of_Design_0": "50", "cost_of_Design_0": "9", "yield_of_Design_1": "high"}
    page = save(opened(study).act("open_grid"), **typed)
    assert page.told[-1].startswith("Design 1: yield must be a number")
    assert page.props["dialog"]["opened"]
    assert study.measurements().empty


def test_a_query_stays_until_it_is_confirmed_and_a_measurement_can_be_struck_out(study):
    design = play(study, 3).record(
        {"heat": 50, "time": 5, "solvent": "water"}, {"yield": 900, "cost": 10}
    )
    page = opened(study)
    assert "yield is 900 %" in page.text("due")
    assert "Please check" not in page.act("confirm", design=design, number=1).draw().text("due")
    study.record(design, {"yield": 30, "cost": 10})
    page.act("open_grid", design=design)
    page.props[f"entry-{design}-1-6"]["value"] = "cancelled"
    save(page)
    assert study.designs()["yield"][design] == 30


def test_a_sheet_whose_numbers_are_unclear_is_asked_about(study):
    study.suggest(2, seed=1)
    sent = "data:;base64," + base64.b64encode(b"id;yield;cost\n0;70;1,250\n1;60;3\n").decode()
    page = opened(study).act("take_sheet", name="s.csv", sent=sent)
    assert "Which number is 1,250 in cost?" in page.text("dialog")
    assert study.measurements().empty
    page.act("take_sheet", name="s.csv", sent=sent, decimal=",")
    assert study.designs().cost.tolist() == [1.25, 3]


def test_repeats_that_disagree_bring_the_offer(study):
    page = opened(play(study, 2)).act("measure_again", ids=[0], limit=None)
    study.record(0, {"yield": study.designs()["yield"][0] + 2, "cost": study.designs().cost[0]})
    assert "Repeats differ by about 1.4 % in yield" in page.draw().text("repeats")
    page.act("treat_as_noisy")
    assert "One measurement scatters by about 1.4 %" in opened(study).text("repeats")


def test_a_file_that_is_named_and_has_no_model_offers_no_run(tmp_path):
    studies = Workspace(tmp_path)
    key = studies.open_source("coupling-reaction")
    assert not studies.get(key).can_run
    assert "suggest" in PaperPage(studies, key).draw().props


def test_a_table_becomes_an_experiment(tmp_path):
    table = pd.DataFrame({"x": [1.5, 2, 4, 7, 9], "y": [5.0, 3, 1, 4, 9]})
    study = Study.from_table(table, ["y"], roles={"x": "variable"}, path=tmp_path / "t.study")
    assert opened(study).act("suggest", count="2").props["now-by-hand"]["data"]
    assert "2 experiments due" in opened(study).text("due")


def test_a_sheet_goes_out_and_comes_back_on_the_command_line(tmp_path):
    def paretolens(*words):
        command = [sys.executable, "-m", "paretolens_dashboard", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    done = paretolens(
        "suggest", "coupling-reaction", "--study", "s.study", "-n", "3", "--out", "a.xlsx"
    )
    assert done.stderr == "Suggested 3 experiments. Wrote a.xlsx.\n"
    sheet = pd.read_excel(tmp_path / "a.xlsx", engine="calamine")
    sheet.assign(**{"yield [%]": [40, "lots", 60], "impurity [%]": 2}).to_csv(
        tmp_path / "a.csv", index=False
    )
    refused = paretolens("suggest", "s.study", "--out", "a.csv")
    assert "record them first" in refused.stderr
    done = paretolens("record", "s.study", "a.csv")
    assert (done.returncode, done.stderr.splitlines()[0]) == (1, "Recorded 2 results.")
    assert "Row 2 (id 1) was not taken" in done.stderr
    assert Study.open(tmp_path / "s.study").designs().status.tolist() == ["ok", "pending", "ok"]
    assert len(paretolens("suggest", "s.study", "-n", "1").stdout.splitlines()) == 3
    assert "paretolens suggest s.study" in paretolens("run", "s.study").stderr
