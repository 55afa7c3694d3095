"""Stands in for a solver that knows nothing of Paretolens: it reads a deck, and writes fin.out.

The fin is straight and 100 mm wide, with an insulated tip and a base 60 K above the air.
"""

import math
import sys
from pathlib import Path

WIDTH, WARMER, FILM = 0.1, 60.0, 40.0  # m, K, W/(m² K)
METALS = {"aluminium": (205.0, 2700.0), "copper": (390.0, 8960.0)}  # W/(m K), kg/m³

deck = dict(line.split() for line in Path(sys.argv[1]).read_text().splitlines())
conductivity, density = METALS[deck["METAL"]]
length, thickness = float(deck["LENGTH"]) / 1000, float(deck["THICKNESS"]) / 1000
perimeter, section = 2 * (WIDTH + thickness), WIDTH * thickness
reach = length * math.sqrt(FILM * perimeter / (conductivity * section))
efficiency = math.tanh(reach) / reach
Path("fin.out").write_text(
    f"mass = {1000 * density * section * length}\n"
    f"heat = {efficiency * FILM * perimeter * length * WARMER}\n"
    f"efficiency = {efficiency}\n"
)
