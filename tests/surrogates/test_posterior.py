import numpy as np
import pytest
from scipy.optimize import approx_fprime

from paretolens import Choice, Minimize, Problem, Real
from paretolens.front.boxes import Boxes
from paretolens.front.dominance import leads_by_noise
from paretolens.front.indicators import hypervolume
from paretolens.front.scale import Scale
from paretolens.search.experiments.beliefs import Term
from paretolens.search.experiments.improvement import expected_volume
from paretolens.surrogates import posterior
from paretolens.surrogates.covariance import Family
from paretolens.surrogates.measured import Measured
from paretolens.surrogates.posterior import Posterior, learn, tune

SPACE = Problem(
    "P", [Real("a", 0, 2), Choice("b", list("xyz")), Real("c", 0, 1)], [Minimize("f")]
).space


def smooth(X):
    return np.sin(3 * X[:, 0]) * (1 + X[:, 2]) + X[:, 1] / 2


def measured(count, scatter, seed=0, function=smooth):
    rng = np.random.default_rng(seed)
    X = SPACE.sample(count, rng)
    X = np.vstack((X, X[: count // 5]))
    return Measured.of(X, function(X) + scatter * rng.normal(size=len(X)))


def test_the_likelihood_has_the_gradient_of_its_differences():
    data, family = (
        measured(20, 0.3, function=lambda X: np.exp(2 * X[:, 0] + X[:, 1])),
        Family(SPACE, noisy=True),
    )
    given, theta = (
        (family.inputs(data.X), data.sample(tune(SPACE, data, noisy=True))),
        family.prior[0],
    )
    differences = approx_fprime(theta, lambda at: family.cost(at, *given)[0], 1e-6)
    assert family.cost(theta, *given)[1] == pytest.approx(differences, abs=1e-3)


def test_the_mean_has_the_gradient_of_its_differences():
    fitted, x = learn(SPACE, measured(30, 0), noisy=False), np.array([0.7, 1, 0.4])
    differences = approx_fprime(
        x, lambda at: fitted.with_gradient(np.array([[at[0], 1, at[2]]]), 0)[0][0], 1e-6
    )
    assert fitted.with_gradient(x[None], 0)[1][0] == pytest.approx(
        differences[[0, 2]] * [2, 1], rel=1e-3
    )


def test_nine_in_ten_intervals_hold_the_truth():
    held = []
    for seed in range(8):
        data = measured(100, 0.2, seed)
        fitted = learn(SPACE, data, noisy=True)
        mean, std = fitted.belief(data.X)
        held.append(np.abs(fitted.axis(smooth(data.X)) - mean) < 1.645 * std)
    assert 0.85 < np.mean(held) < 0.98


def test_the_sparse_posterior_agrees_with_the_exact_one(monkeypatch):
    data = measured(400, 0.2)
    tuning = tune(SPACE, data, noisy=True)
    exact = Posterior(SPACE, data, tuning, noisy=True).belief(data.X)
    monkeypatch.setattr(posterior, "_MOST_EXACT", 100)
    monkeypatch.setattr(posterior, "_BASIS", 200)
    mean, std = Posterior(SPACE, data, tuning, noisy=True).belief(data.X)
    assert np.abs((mean - exact[0]) / exact[1]).mean() < 0.2
    assert std == pytest.approx(exact[1], rel=0.25)


def test_a_supposed_measurement_narrows_the_belief_as_a_real_one_does():
    data, X = measured(60, 0.2), SPACE.sample(30, np.random.default_rng(9))
    tuning = tune(SPACE, data, noisy=True, straight=True)
    joint = Posterior(SPACE, data, tuning, noisy=True).joint(X)
    for row in (0, 1):
        joint.suppose(row)
    more = Measured.of(np.vstack((data.X[data.rows], X[:2])), np.append(data.y, [0, 0]))
    assert joint.variance == pytest.approx(
        Posterior(SPACE, more, tuning, noisy=True).joint(X).variance, rel=0.1
    )


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_the_boxes_are_what_a_front_leaves(objectives):
    front, ones = np.random.default_rng(objectives).random((12, objectives)), np.ones(objectives)
    boxes = Boxes.undominated(front, 0 * ones, ones)
    assert boxes.volumes.sum() == pytest.approx(1 - hypervolume(front, ones))


@pytest.mark.parametrize("function", [smooth, lambda X: np.exp(2 * X[:, 0] + X[:, 2])])
def test_the_expected_volume_is_the_mean_over_draws(function):
    fitted = learn(SPACE, measured(20, 0, function=function), noisy=False)
    terms, rng = [Term(fitted), Term(fitted, sign=-1)], np.random.default_rng(0)
    ends = np.column_stack([term.value(np.array([-2.0, 2.0])) for term in terms])
    scale, front = Scale.of(ends), np.array([[0.1, 0.95], [0.3, 0.8], [0.6, 0.5]])
    boxes, beliefs = (
        Boxes.undominated(front, np.zeros(2), np.ones(2)),
        [(np.array([m]), np.array([0.6])) for m in (0.2, 0.9)],
    )
    F = np.column_stack(
        [t.value(rng.normal(m, s, 4000)) for t, (m, s) in zip(terms, beliefs, strict=True)]
    )
    volumes = [hypervolume(np.vstack((front, point)), np.ones(2)) for point in scale(F).clip(0, 1)]
    added = np.mean(volumes) - hypervolume(front, np.ones(2))
    assert expected_volume(boxes, scale, terms, beliefs)[0] == pytest.approx(added, rel=0.05)


def test_only_a_lead_by_a_hair_within_the_noise_is_no_lead():
    F = np.array([[-0.004, 4], [0, 1], [0.5, 0.3], [1, 0]])
    assert leads_by_noise(F, np.full(F.shape, 0.01)).tolist() == [True, False, False, False]
    assert not leads_by_noise(F, np.full(F.shape, 0.001)).any()
    assert not leads_by_noise(F - [[0.1, 0], [0, 0], [0, 0], [0, 0]], np.full(F.shape, 0.2)).any()
