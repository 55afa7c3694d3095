"""Steps in the study: their words, undoing them, contradictions and mistakes."""

import numpy as np
import pandas as pd
import pytest

from paretolens import HardLimit, ParetolensError, Pick, ReferencePoint, Study, TradeOff, Walk


def test_every_kind_of_step_is_there_after_reopening(study):
    said = [
        HardLimit("price", upper=450),
        ReferencePoint({"life": 900}),
        TradeOff(25, "life", {"mass": 11}),
        Walk(36, {"mass": 70}, 50),
        Pick(np.int64(50), pd.Index([30, 70])),
    ]
    for preference in said:
        study.prefer(preference)
    study.spread, study.question_limit = 0.3, 6
    reopened = Study.open(study.path)
    assert [entry.preference for entry in reopened.advice().steps] == said
    assert reopened.steps()["in_force"].tolist() == [True, False, False, True, True]
    assert reopened.recommend().name == study.recommend().name
    assert (reopened.spread, reopened.question_limit) == (0.3, 6)


def test_undo_takes_the_last_step_or_a_named_one(study):
    limit = study.prefer(HardLimit("mass", upper=70))
    study.prefer(ReferencePoint({"life": 900}))
    last = study.prefer(ReferencePoint({"life": 300}))
    assert study.recommend().name == 9
    study.undo()
    assert study.recommend().name == 70
    study.undo(limit)
    assert study.recommend().name == 81
    assert study.prefer(Pick(1, [2])) > last
    with pytest.raises(ParetolensError, match=f"no step with the id {limit}"):
        study.undo(limit)


def test_opposite_picks_are_pointed_out_and_the_majority_counts(study):
    first = study.prefer(Pick(20, [80]))
    study.prefer(Pick(20, [60, 90]))
    study.prefer(Pick(15, [40, 70]))
    slip = study.prefer(Pick(80, [20]))
    steps = study.steps()
    assert first in steps.loc[slip, "conflicts_with"]
    assert steps["in_force"].tolist() == [True, True, True, False]
    assert study.recommend().name < 40


def test_limits_that_cannot_be_kept_rule_out_nothing_more(study):
    light = study.prefer(HardLimit("mass", upper=10))
    lasting = study.prefer(HardLimit("life", lower=900))
    assert study.steps().loc[light, "conflicts_with"] == (lasting,)
    assert study.recommend().name == 81
    assert "comes nearest" in study.advice().basis


def test_no_run_of_random_steps_rules_out_everything(study):
    rng = np.random.default_rng(0)
    for turn in range(18):
        a, b, c = rng.choice(102, 3, replace=False)
        others = [
            ReferencePoint({"mass": a, "life": 10 * b}),
            HardLimit(rng.choice(["mass", "price"]), lower=4.0 * a),
            TradeOff(a, "mass", {"life": b}),
            Walk(a, "life", b),
        ]
        study.prefer(others[turn // 2 % 4] if turn % 2 else Pick(a, [b, c]))
        advice = study.advice()
        assert advice.recommended in study.designs().index
        assert advice.recommended not in advice.ruled_out
        assert all(advice.reasons(advice.ruled_out))
        assert len(advice.steps) == turn + 1
    assert study.steps()["in_conflict"].any()


def test_an_aim_can_be_given_before_there_are_designs(problem):
    study = Study(problem)
    study.prefer(ReferencePoint({"mass": 1.25, "life": 9000}))
    assert study.steps()["sentence"].item() == "Aim for mass 1.25 kg and life 9,000 h."
    assert study.candidates().empty
    with pytest.raises(ParetolensError, match="no feasible design"):
        study.recommend()


def test_each_mistake_gets_a_sentence_and_stores_nothing(study):
    mistakes = {
        "no objective 'mas'.*'mass'": lambda: study.prefer(ReferencePoint({"mas": 1})),
        "must be a finite number": lambda: ReferencePoint({"mass": np.nan}),
        "at least one objective": lambda: ReferencePoint([1, 2]),
        "no design with the id 999": lambda: study.prefer(Pick(1, [999])),
        "2 to 100 different designs": lambda: Pick(1, [1]),
        "a whole number, not 'a'": lambda: Pick("a", [1]),
        "both improved and given up": lambda: TradeOff(1, "mass", {"mass": 1}),
        "must be 0 or more": lambda: TradeOff(1, "mass", {"life": -1}),
        "no objective 'price'": lambda: study.advice().walk(1, "price"),
        "needs lower=, upper= or both": lambda: HardLimit("mass"),
        "no objective or output 'cost'": lambda: study.prefer(HardLimit("cost", upper=1)),
        "A preference is one of": lambda: study.prefer({"mass": 1}),
        "no step to undo": study.undo,
        "spread must be above 0": lambda: setattr(study, "spread", 0),
        "number of questions": lambda: setattr(study, "question_limit", 0),
        "number of candidates": lambda: study.candidates(0),
    }
    for words, mistake in mistakes.items():
        with pytest.raises(ParetolensError, match=words):
            mistake()
    assert study.steps().empty
