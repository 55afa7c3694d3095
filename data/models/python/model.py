"""A tube that holds up a load: as light and as stiff as can be.

Run it with: paretolens run model.py --budget 500 --workers 2
"""

import math

from materials import MATERIALS

from paretolens import Choice, Constraint, Minimize, Problem, Real

LENGTH, LOAD = 1000.0, 500.0  # mm, N


def simulate(design):
    outer, inner = design["diameter"], design["diameter"] - 2 * design["wall"]
    if inner <= 0:
        raise ValueError(f"a wall of {design['wall']:.1f} mm leaves no bore")
    material = MATERIALS[design["material"]]
    inertia = math.pi * (outer**4 - inner**4) / 64
    return {
        "mass": material.density * math.pi * (outer**2 - inner**2) / 4 * LENGTH,
        "sag": LOAD * LENGTH**3 / (3 * material.modulus * inertia),
        "safety": material.strength / (LOAD * LENGTH * outer / 2 / inertia),
    }


problem = Problem(
    name="Tube",
    variables=[
        Real("diameter", 15, 80, unit="mm"),
        Real("wall", 1, 10, unit="mm"),
        Choice("material", list(MATERIALS)),
    ],
    objectives=[Minimize("mass", unit="kg"), Minimize("sag", unit="mm")],
    constraints=[Constraint("safety", lower=1.5)],
    model=simulate,
)
