"""The geometry under the verdict, against closed forms."""

import numpy as np
import pytest

from paretolens.front.coverage import distinct_places, loneliness, reach, reach_between
from paretolens.front.movement import movement
from paretolens.front.spread import spread


def line(t):
    return np.column_stack((t, 1 - np.asarray(t)))


def test_reach_is_the_largest_distance_to_a_member_in_the_maximum_norm():
    points, members = np.random.default_rng(0).random((2, 40, 3))
    brute = np.abs(points[:, None] - members).max(axis=2).min(axis=1).max()
    assert reach(points, members) == pytest.approx(brute)


def test_an_even_curve_is_half_a_step_from_its_points():
    points = line(np.linspace(0, 1, 21))
    assert reach_between(points, points) == pytest.approx(0.025)


def test_an_even_surface_is_half_a_step_from_its_points():
    x, y = np.meshgrid(*[np.linspace(0, 1, 11)] * 2)
    points = np.column_stack((x.ravel(), y.ravel(), 1 - (x + y).ravel() / 2))
    assert reach_between(points, points) == pytest.approx(0.05)


def test_a_jump_between_pieces_is_no_gap():
    points = line(np.r_[np.linspace(0, 0.2, 11), 0.5, np.linspace(0.8, 1, 11)])
    assert reach_between(points, points) == pytest.approx(0.01)


def test_probes_around_each_point_do_not_hide_the_steps():
    steps = np.linspace(0, 1, 21)
    probes = line((steps[:, None] + [-1e-7, 0, 1e-7, 2e-7]).ravel())
    assert len(distinct_places(probes)) == 21
    assert reach_between(probes, line(steps)) == pytest.approx(0.025, rel=1e-3)


def test_loneliness_is_set_by_the_member_with_the_fewest_neighbours():
    points = line(np.r_[np.linspace(0, 0.5, 51), 1])
    assert loneliness(points, points, 3) == pytest.approx(0.52)


@pytest.mark.parametrize(
    ("newcomer", "distance", "is_advance", "end"),
    [
        ([0.2, 0.6], 0.1, True, None),
        ([0.0, 1.0], 0.1, False, 0),
        ([1.1, -0.1], 0.2, False, 1),
        ([0.55, 0.45], 0.25, False, None),
    ],
)
def test_a_move_is_an_advance_a_longer_end_or_a_filled_hole(newcomer, distance, is_advance, end):
    moved = movement(line([0.1, 0.2, 0.3, 0.8, 0.9]), np.array([newcomer]))
    assert (moved.distance, moved.is_advance, moved.end) == (
        pytest.approx(distance),
        is_advance,
        end,
    )


def test_a_flat_end_stays_on_the_front_and_a_stray_does_not():
    t = np.linspace(0.001, 1, 2000)
    F = np.vstack((np.column_stack((t**4, (1 - t) ** 4)), [0, 3]))
    assert F[spread(F, 50).members].max(axis=0) == pytest.approx([1, 1], abs=0.01)
