import numpy as np
import pytest

from paretolens.front.groups import groups, knees
from paretolens.front.spread import spread


def line(t):
    return np.column_stack((t, 1 - t))


@pytest.mark.parametrize("count", [400, 50_000])
def test_a_lopsided_line_is_spread_evenly_to_its_ends_at_any_scale(count):
    t = np.random.default_rng(0).random(count) ** 2
    chosen = t[spread(line(t) * [1e6, 1e-6], 20).members]
    assert len(chosen) == 20
    assert (chosen[0], chosen[-1]) == (t.min(), t.max())
    assert np.diff(chosen).max() < 1.6 / 19


def test_a_few_points_are_all_kept_and_ties_once():
    assert spread(line(np.array([0.5, 0.0, 0.5, 1e-12])), 10).members.tolist() == [1, 3, 0]


def test_a_point_unbeaten_only_by_a_hair_is_left_off():
    F = np.vstack((line(np.linspace(0, 1, 200)), [[-1e-9, 50]]))
    assert F[spread(F, 20).members, 1].max() == 1


def test_groups_are_the_separate_pieces():
    t = np.concatenate([np.linspace(start, start + 0.2, 20) for start in (0.8, 0.0, 0.4)])
    assert [rows[0] for rows in groups(line(t))] == [20, 40, 0]
    assert len(groups(line(np.linspace(0, 1, 50)))) == 1


def test_the_knee_of_a_hyperbola_and_none_on_a_flat_or_hollow_front():
    x = np.geomspace(0.1, 10, 41)
    assert knees(np.column_stack((1000 * x, 1 / x))) == [20]
    assert knees(line(np.linspace(0, 1, 41))) == []
    sphere = np.abs(np.random.default_rng(0).normal(size=(200, 3)))
    assert knees(sphere / np.linalg.norm(sphere, axis=1)[:, None]) == []
