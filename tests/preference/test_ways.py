"""Each way to state a preference. The expected ids follow from the formulas in conftest.py."""

import numpy as np
import pytest

from paretolens import HardLimit, Pick, ReferencePoint, TradeOff, Walk


def test_without_preferences_a_balanced_design_is_recommended(study):
    # x / 100 = 1 − √(x / 100) at x = 38.2
    assert study.recommend().name == 38
    assert len(study.advice().ruled_out) == 0


def test_a_reference_point_out_of_reach_is_missed_by_equal_shares_of_the_ranges(study):
    study.prefer(ReferencePoint({"mass": 26, "life": 700}))
    projection = study.advice().projection
    assert (projection.design, projection.reached) == (36, False)
    assert projection.margins == pytest.approx({"mass": -10, "life": -100})
    assert "misses mass by 10" in projection.sentence
    assert study.recommend()[["mass", "life"]].tolist() == [36, 600]
    near = np.array(projection.alternatives)
    assert len(set(near) - {36}) == 4
    assert 20 < near.min() < 36 < near.max() < 55


def test_a_reference_point_within_reach_is_beaten(study):
    projection = study.advice().project(ReferencePoint({"mass": 69, "life": 750}))
    assert (projection.design, projection.reached) == (64, True)
    assert projection.margins == pytest.approx({"mass": 5, "life": 50})
    assert len(study.steps()) == 0


def test_objectives_left_out_are_as_good_as_the_named_ones_allow(study):
    study.prefer(ReferencePoint({"life": 900}))
    assert study.recommend().name == 81


def test_the_spread_bounds_the_favoured_designs(study):
    study.prefer(ReferencePoint({"mass": 26, "life": 700}))
    study.spread = 0.105  # mass at most 46.5, life at least 495
    assert study.advice().favoured.tolist() == list(range(25, 47))


def test_a_pick_rules_out_what_lies_beyond_the_losers(study):
    study.prefer(Pick(50, over=[20, 50, 80]))
    advice = study.advice()
    assert advice.ruled_out.tolist() == [*range(21), *range(80, 101)]
    assert advice.reasons([20, 90, 50]) == [
        "You preferred design 50 to it",
        "Lies beyond design 80, to which you preferred design 50",
        "",
    ]
    cone = next(cone for cone in advice.cones if cone.design == 80)
    assert cone.apex == pytest.approx({"mass": 80, "life": 100 * 80**0.5})
    assert cone.rays == [pytest.approx({"mass": 30, "life": 100 * (80**0.5 - 50**0.5)})]


def test_picks_lead_to_the_favourite_and_then_say_that_more_would_change_little(study):
    study.question_limit = 4
    for _ in range(4):
        assert not study.advice().is_at_limit
        shown = study.candidates(5)
        assert 101 not in shown.index
        study.prefer(Pick((shown["life"] - 6.25 * shown["mass"]).idxmax(), shown.index))
    assert abs(study.recommend().name - 64) <= 1  # the slope 50 / √x is 6.25 there
    assert study.advice().is_at_limit
    assert study.advice().more_would_change_little


def test_cannot_decide_rules_out_nothing_and_brings_other_designs(study):
    shown = study.candidates(5).index
    study.prefer(Pick(None, over=shown))
    assert len(study.advice().ruled_out) == 0
    assert not study.advice().more_would_change_little
    assert len(set(study.candidates(5).index) - set(shown)) == 5


def test_a_trade_off_spends_what_may_be_given_up(study):
    study.prefer(TradeOff(25, improve="life", give_up={"mass": 11}))
    advice = study.advice()
    assert advice.outcome.design == advice.recommended == 36
    assert advice.ruled_out.tolist() == [*range(26), *range(37, 102)]
    assert advice.trade(TradeOff(64, "mass", {"life": 100})).design == 49


def test_a_trade_off_that_no_design_offers_names_the_price(study):
    study.prefer(TradeOff(25, "life", {"mass": 0.5}))
    advice = study.advice()
    assert advice.outcome.design is None
    assert "gives up about 1" in advice.outcome.sentence
    assert (advice.recommended, len(advice.ruled_out)) == (25, 0)


def test_a_walk_meets_each_design_on_the_way(study):
    assert study.advice().walk(90, "life") == list(range(90, 101))
    assert study.advice().walk(40, {"mass": 26, "life": 700}) == [40, 39, 38, 37, 36]
    study.prefer(Walk(90, "life", stop=95))
    assert study.recommend().name == 95
    assert study.steps()["sentence"].item() == (
        "Walk from design 90 toward higher life, and stop at design 95."
    )


@pytest.mark.parametrize(
    ("limit", "kept", "best"),
    [
        (HardLimit("life", lower=900), range(81, 101), 81),
        (HardLimit("price", upper=320), range(60, 101), 60),
        (HardLimit("x", lower=5, upper=10), range(5, 11), 10),
        (HardLimit("waste", lower=1), [101], 101),
    ],
    ids=["maximised", "output", "variable", "only a beaten design"],
)
def test_a_limit_rules_out_what_breaks_it(study, limit, kept, best):
    study.prefer(limit)
    advice = study.advice()
    assert set(range(102)) - set(advice.ruled_out) == set(kept)
    assert advice.recommended == best
    assert set(advice.question()) <= set(kept)
    assert advice.reasons([0])[0].startswith(f"Breaks your limit: {limit.name} at ")
