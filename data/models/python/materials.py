"""A neighbour of model.py, which imports it. The values are typical ones."""

from typing import NamedTuple


class Material(NamedTuple):
    density: float  # kg/mm³
    modulus: float  # MPa
    strength: float  # MPa


MATERIALS = {
    "steel": Material(7.85e-6, 210_000, 355),
    "aluminium": Material(2.70e-6, 69_000, 240),
}
