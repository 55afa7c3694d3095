from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

from paretolens import (
    Choice,
    Constraint,
    HardLimit,
    Integer,
    Maximize,
    Minimize,
    ParetolensError,
    Problem,
    Real,
    ReferencePoint,
    Study,
    load_problem,
)
from paretolens.front.indicators import hypervolume
from tests.experiments.lab import SOLVENTS, limited, measure, play, reaction, true

NAMES = ["heat", "time", "solvent"]


def volume(designs):
    F = np.array([[-true(row)["yield"], true(row)["cost"]] for _, row in designs.iterrows()])
    return hypervolume(F, np.array([0.0, 20.0]))


def grid():
    cells = [
        (h, t, s) for h in np.linspace(20, 100, 41) for t in np.linspace(1, 9, 41) for s in SOLVENTS
    ]
    return pd.DataFrame(cells, columns=NAMES)


@pytest.fixture(scope="module")
def played():
    return play(Study(reaction()), 6)


def test_suggestions_are_stored_as_pending_and_asking_again_gives_others(tmp_path):
    study = Study(reaction(), tmp_path / "lab.study")
    first, second = study.suggest(4, seed=1), study.suggest(4, seed=1)
    assert [*first.index, *second.index] == list(range(8))
    held = Study.open(tmp_path / "lab.study").designs()
    assert set(held.status) == {"pending"}
    assert not held.duplicated(NAMES).any()
    pd.testing.assert_frame_equal(held[NAMES], pd.concat([first, second])[NAMES])
    assert study.front().empty
    assert study.measurements().empty


def test_a_seed_repeats_the_suggestions():
    first, second, other = (play(Study(reaction()), 3, seed).designs() for seed in (5, 5, 6))
    pd.testing.assert_frame_equal(first, second)
    assert not first.equals(other)


@pytest.mark.parametrize("sizes", [[12], [4, 4, 4]])
def test_the_first_plan_fills_every_range_and_uses_each_choice_alike(sizes):
    study = Study(reaction())
    plan = pd.concat([study.suggest(size, seed=2) for size in sizes])
    assert plan.solvent.value_counts().tolist() == [4, 4, 4]
    for name, low, high in (("heat", 20, 100), ("time", 1, 9)):
        assert np.diff(np.sort([low, *plan[name], high])).max() < 2 * (high - low) / 12
        assert not plan[name].is_monotonic_increasing
        assert (plan[name].round(2) == plan[name]).all()


def test_the_plan_keeps_designs_further_apart_than_a_mere_latin_hypercube():
    problem = Problem("Box", [Real(f"x{i}", 0, 1) for i in range(4)], [Minimize("f")])
    ours = pdist(Study(problem).suggest(16, seed=1).iloc[:, :4]).min()
    rng = np.random.default_rng(0)
    assert ours > max(pdist(problem.space.sample(16, rng)).min() for _ in range(20))


def test_two_dozen_experiments_reach_nearly_all_that_a_fine_grid_does(played):
    assert volume(played.designs()) > 0.93 * volume(grid())


def test_each_suggestion_says_why_and_what_to_expect():
    study = play(Study(reaction()), 4)
    batch = study.suggest(8, seed=1)
    assert all(why.endswith(".") and "first picture" not in why for why in batch.why)
    truth = pd.DataFrame([true(row) for _, row in batch.iterrows()], index=batch.index)
    assert (batch.yield_low < batch.yield_expected).all()
    assert truth["yield"].between(batch.yield_low, batch.yield_high).mean() >= 0.6
    assert np.allclose(batch.cost_expected, truth.cost, atol=0.1)


def test_pending_experiments_count():
    study = play(Study(reaction()), 3)
    one_by_one = pd.concat([study.suggest(1, seed=1) for _ in range(4)])
    U = np.c_[one_by_one.heat / 80, one_by_one.time / 8, pd.factorize(one_by_one.solvent)[0]]
    assert pdist(U).min() > 0.05


def test_suggestions_keep_a_limit_on_an_output():
    designs = play(Study(limited()), 6).designs()
    assert (designs.status[:8] == "infeasible").sum() >= 3
    assert designs.waste[8:].quantile(0.9) < 3.05


def test_a_limit_that_a_formula_gives_is_never_broken():
    problem = reaction(
        constraints=[Constraint("energy", upper=120)], formulas={"energy": "heat * time"}
    )
    study = Study(problem)
    for _ in range(3):
        for design, row in study.suggest(4, seed=1).iterrows():
            study.record(design, {name: true(row)[name] for name in ("yield", "cost")})
    assert len(study.designs()) == 12
    assert study.designs().energy.max() <= 120


def test_suggestions_shy_away_from_where_experiments_fail():
    study, failed = Study(reaction()), []
    for _ in range(8):
        for design, row in study.suggest(4, seed=1).iterrows():
            failed.append(row.heat > 45)
            study.record(design, failed="boiled over") if failed[-1] else measure(
                study, row.to_frame().T
            )
    unhindered = play(Study(reaction()), 8).designs()
    assert (unhindered.heat[16:] > 45).mean() >= 0.3
    assert np.mean(failed[16:]) <= 0.15


def test_preferences_steer_the_suggestions():
    study = play(Study(reaction()), 3)
    study.prefer(ReferencePoint({"yield": 45, "cost": 5}))
    assert play(study, 3).designs().cost[12:].between(4, 9).mean() > 0.8
    study.prefer(HardLimit("heat", upper=35))
    assert study.suggest(4, seed=1).heat.max() <= 35


def test_the_best_of_many_named_choices_is_found_in_a_tenth_of_them():
    rng = np.random.default_rng(3)
    effects = {name: dict(zip("abcdefg", rng.normal(size=7), strict=True)) for name in "pqr"}
    study = Study(Problem("Screen", [Choice(n, list("abcdefg")) for n in effects], [Maximize("y")]))
    for _ in range(8):
        for design, row in study.suggest(4, seed=1).iterrows():
            study.record(design, {"y": sum(effects[name][row[name]] for name in effects)})
    assert study.front().y.iloc[0] == pytest.approx(sum(max(e.values()) for e in effects.values()))


def test_a_small_space_runs_out_and_says_so():
    study = Study(Problem("Few", [Integer("n", 1, 3), Choice("c", ["a", "b"])], [Minimize("f")]))
    study.suggest(4, seed=1)
    with pytest.warns(UserWarning, match="Only 2 untried designs"):
        study.suggest(4, seed=1)
    with pytest.raises(ParetolensError, match="No untried design is left"):
        study.suggest(1)
    assert not study.completeness().settled
    for design, row in study.designs().iterrows():
        study.record(design, {"f": row.n})
    assert (study.completeness().settled, study.completeness().may_pay) == (True, False)


def test_it_says_when_more_experiments_are_unlikely_to_pay():
    problem = Problem("Bowl", [Real("x", -1, 1), Real("z", -1, 1)], [Minimize("f")])
    study, said = Study(problem), []
    for _ in range(7):
        for design, row in study.suggest(4, seed=1).iterrows():
            study.record(design, {"f": (row.x - 0.3) ** 2 + row.z**2})
        said.append(study.completeness())
    assert [each.may_pay for each in said[:3]] == [True] * 3
    assert (said[-1].may_pay, said[-1].settled) == (False, False)
    assert said[-1].headline == "More experiments are unlikely to pay"
    assert study.front().f.iloc[0] < 1e-3


def test_a_table_of_experiments_so_far_goes_on(played):
    table = played.designs()[[*NAMES, "yield", "cost"]][:12].reset_index(drop=True)
    study = Study.from_table(table, ["cost"], ["yield"])
    batch = study.suggest(4, seed=1)
    assert batch.index.tolist() == [12, 13, 14, 15]
    measure(study, batch)
    assert volume(study.designs()) > volume(table)
    assert "experiments" in study.completeness().headline
    with pytest.raises(ParetolensError, match="experiments of its own"):
        study.update_table(table)


def test_an_outside_loop_may_drive_a_study_that_has_a_model():
    study = Study(replace(reaction(), model=true))
    batch = study.suggest(3, seed=1)
    measure(study, batch[:2])
    study.evaluate(batch[NAMES].iloc[2])
    study.run("nsga2", budget=20, seed=1)
    assert set(study.designs().status) == {"ok"}
    assert len(study.designs()) == len(study.measurements()) == 23


def test_predictions_hold_the_truth_and_know_what_was_measured(played):
    known, new = played.designs(), grid().sample(300, random_state=1)
    assert np.allclose(played.predict(known)["yield"], known["yield"])
    said = played.predict(new)
    assert said.columns.tolist() == [
        f"{y}{end}" for y in ("yield", "cost") for end in ("", "_low", "_high")
    ]
    truth = pd.Series([true(row)["yield"] for _, row in new.iterrows()], index=new.index)
    assert truth.between(said.yield_low, said.yield_high).mean() > 0.7
    assert played.predict(new.iloc[0].to_dict()).iloc[0].tolist() == pytest.approx(
        said.iloc[0].tolist()
    )


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda s: s.suggest(0), "at least 1"),
        (lambda s: s.suggest(5000), "at most 1,536"),
        (lambda s: s.run(), "have it suggest experiments"),
        (lambda s: s.predict({"heat": 50, "time": 2, "solvent": "water"}), "at least 3 different"),
        (lambda s: s.predict({"heat": 50, "time": 2}), "need a value for solvent"),
        (lambda s: s.predict({"heat": 500, "time": 2, "solvent": "water"}), "from 20 to 100"),
    ],
)
def test_what_cannot_be_done_is_refused(ask, message):
    study = Study(reaction())
    with pytest.raises(ParetolensError, match=message):
        ask(study)
    assert study.designs().empty


@pytest.mark.parametrize(
    ("text", "measured"),
    [
        ('[objectives]\na = { maximize = "a" }\nb = { minimize = "b" }', ["a", "b"]),
        ('[objectives]\na = { maximize = "a" }\n[constraints]\nb = { upper = 2 }', ["a", "b"]),
        ('by_hand = true\n[objectives]\na = { maximize = "b / x" }\n[outputs]\nb = {}', ["b"]),
    ],
)
def test_a_file_without_formulas_is_an_experiment(tmp_path, text, measured):
    (tmp_path / "p.toml").write_text(f"{text}\n[variables]\nx = {{ lower = 1, upper = 2 }}\n")
    problem = load_problem(tmp_path / "p.toml")
    assert problem.model is None
    assert [each.name for each in problem.measured] == measured
    study = Study(problem)
    design = study.record({"x": 2}, dict.fromkeys(measured, 1.0))
    assert study.designs().a[design] == (1 if "a" in measured else 0.5)
