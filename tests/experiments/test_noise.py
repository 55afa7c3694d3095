from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paretolens import (
    Auto,
    Choice,
    Constraint,
    Integer,
    Minimize,
    ParetolensError,
    Problem,
    Real,
    ReferencePoint,
    Study,
)
from paretolens.front.dominance import is_nondominated
from paretolens.frontend import Session
from tests.experiments.lab import reaction

SCATTER = 0.08


def exact(x):
    off = (x["b"] - 0.5) ** 2
    return {"f": x["a"] + off, "g": (1 - x["a"]) ** 2 + off}


class Scattering:
    def __init__(self, model=exact, seed=0):
        self.model, self.calls, self.rng = model, 0, np.random.default_rng(seed)

    def __call__(self, x):
        self.calls += 1
        return {name: y + SCATTER * self.rng.normal() for name, y in self.model(x).items()}


def problem(noisy=True, seed=0):
    variables, goals = [Real("a", 0, 1), Real("b", 0, 1)], [Minimize("f"), Minimize("g")]
    return Problem("Noisy", variables, goals, model=Scattering(seed=seed), noisy=noisy)


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    study = Study(problem(), tmp_path_factory.mktemp("noise") / "noisy.study", front_size=30)
    study.run(budget=240, seed=1)
    return study


def test_every_call_counts_and_some_are_repeats(searched):
    measured, designs = searched.measurements(), searched.designs()
    assert searched.problem.model.calls == len(measured) == searched.runs()[0].evaluations == 240
    assert (measured.purpose == "repeat").sum() == 240 - len(designs) >= 10
    assert np.allclose(designs.f, measured.groupby("design").f.mean())
    assert designs.measurements.tolist() == measured.groupby("design").size().tolist()
    off = (measured.b - 0.5).abs()
    assert off[measured.purpose == "repeat"].mean() < 0.2  # they are near the true front


def test_the_front_rests_on_estimates_and_not_on_lucky_draws(searched):
    front = searched.front()
    truth = exact(front)
    assert np.abs(front.f - truth["f"]).mean() < SCATTER / 3
    assert ((front.b - 0.5) ** 2).mean() < SCATTER / 8
    assert is_nondominated(front[["f", "g"]].to_numpy()).all()
    assert truth["g"].between(front.g_low, front.g_high).mean() > 0.6
    assert front.f_measured.equals(searched.designs().f[front.index].rename("f_measured"))
    assert np.allclose(searched.predict(front)[["f", "f_low"]], front[["f", "f_low"]])
    pd.testing.assert_frame_equal(Study.open(searched.path).front(), front)


def test_the_verdict_claims_no_gap_finer_than_the_noise(searched):
    verdict, front = searched.completeness(), searched.front()
    assert verdict.gap["f"] > (front.f_high - front.f_low).median() / 2
    assert "Noise hides differences under" in verdict.advice


def test_the_report_and_the_recommendation_have_ranges(searched, tmp_path):
    step = searched.prefer(ReferencePoint({"f": 0.3, "g": 0.3}))
    best = searched.recommend()
    searched.export(tmp_path / "report.html")
    searched.undo(step)
    assert best.f_low < best.f < best.f_high
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "an estimate from all 240 measurements" in report
    assert f"{best.f_low:.2f}"[:3] in report.partition("What it gives")[2].partition("Why")[0]


def test_an_export_goes_back_in_as_what_was_measured(searched, tmp_path):
    searched.export(tmp_path / "front.csv")
    other = Study(problem())
    other.add_results(tmp_path / "front.csv")
    assert np.allclose(other.designs().f, searched.front().f_measured)
    assert other.designs().columns.tolist() == searched.designs().columns.tolist()


def test_a_seed_repeats_a_run_with_the_same_draws():
    first, second = Study(problem()), Study(problem())
    for study in (first, second):
        study.run(budget=40, seed=3)
        study.run(budget=20, seed=3, within=[("b", "<", 0.6)])
    pd.testing.assert_frame_equal(first.measurements(), second.measurements())
    assert first.measurements().b[40:].max() < 0.6


def test_a_small_space_gets_its_budget_in_repeats_where_they_matter():
    levels = {"near": 0.0, "close": 0.04, "far": 1.0, "worse": 2.0}
    model = Scattering(lambda x: {"f": levels[x["c"]] + x["n"]})
    variables = [Choice("c", list(levels)), Integer("n", 0, 1)]
    study = Study(Problem("Few", variables, [Minimize("f")], model=model, noisy=True))
    study.run(budget=80, seed=1)
    designs = study.designs()
    assert model.calls == 80
    assert designs.measurements[(designs.n == 0) & designs.c.isin(["near", "close"])].sum() > 50
    assert study.front().c.tolist() == ["near"]
    assert study.completeness().gap["f"] > 0.01


def test_a_limit_goes_by_the_estimate():
    study = Study(replace(problem(), model=None, constraints=[Constraint("g", upper=0.5)]))
    a = np.linspace(0, 1, 60)
    table = pd.DataFrame({"a": a, "b": 0.5, "f": a, "g": 1 - a + np.tile([0.15, -0.15], 30)})
    study.add_results(table)
    is_ok = (study.designs().status == "ok").to_numpy()
    assert is_ok[a > 0.55].all()
    assert not is_ok[a < 0.45].any()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("has_model", [True, False])
def test_repeats_in_a_table_are_kept_and_averaged_once(has_model):
    study = Study(problem() if has_model else replace(problem(noisy=False), model=None))
    table = pd.DataFrame(
        {"a": [0.1, 0.1, 0.1, 0.9], "b": 0.5, "f": [1, 1, 4, 5], "g": [3, 3, 3, 1]}
    )
    assert [study.add_results(table), study.add_results(table)] == [2, 0]
    assert study.add_results(study.designs()) == 0
    assert study.designs().f.tolist() == [2, 5]
    assert study.measurements().design.tolist() == [0, 1, 0, 0]


def test_repeats_that_disagree_unsettle_the_verdict_until_the_noise_is_declared(tmp_path):
    study = Session(problem(noisy=False), tmp_path / "s.study")
    study.run("nsga2", budget=120, seed=1)
    first = study.designs().f[:3]
    study.measure_again([0, 1, 2])
    verdict = study.completeness()
    assert study.problem.model.calls == 123
    assert study.designs().f[:3].equals(first)
    assert verdict.headline == "Not settled: the same design gives different results"
    assert "Treat the problem as noisy" in verdict.advice
    study.treat_as_noisy()
    assert study.revisions().iloc[-1, -1] == "Results are taken as noisy."
    assert study.designs().measurements[:4].tolist() == [2, 2, 2, 1]
    assert study.run(Auto(), budget=10, seed=1).evaluations == 10


def test_repeats_that_agree_raise_no_doubt():
    study = Study(replace(problem(noisy=False), model=exact))
    study.run("nsga2", budget=40, seed=1)
    before = study.completeness()
    study.measure_again(study.front())
    assert study.completeness() == before


def test_an_output_whose_repeats_agree_is_exact():
    study, rng = Study(reaction(noisy=True)), np.random.default_rng(0)
    for design, row in study.suggest(6, seed=1).iterrows():
        for _ in range(2):
            study.record(design, {"yield": row.heat + rng.normal(), "cost": row.time})
    assert "yield_low" in study.front()
    assert "cost_low" not in study.front()


def test_two_designs_within_the_noise_cannot_be_told_apart():
    study = Session(Problem("Three", [Choice("c", list("xyz"))], [Minimize("f")], noisy=True))
    for label, values in {"x": [1, 3, 2], "y": [2.4, 1.2, 3], "z": [20, 21, 22]}.items():
        for value in values:
            study.record({"c": label}, {"f": value})
    noise = study.moment().noise
    assert [sentence for sentence, _ in noise.alike(1, [2])] == [
        "It cannot be told apart from design 0."
    ]
    assert noise.alike(2, [1]) == []
    assert set(noise.worth_repeating(3).tolist()) == {0, 1}


@pytest.mark.parametrize("method", ["eds", "equispaced", "zigzag"])
def test_a_method_that_takes_small_differences_refuses_noise(method):
    with pytest.raises(ParetolensError, match="noise would swamp"):
        Study(problem()).run(method, budget=50)


def test_a_study_does_not_turn_noisy_in_silence(tmp_path):
    Study(problem(noisy=False), tmp_path / "s.study")
    with pytest.raises(ParetolensError, match="it is now noisy"):
        Study(problem(), tmp_path / "s.study")
