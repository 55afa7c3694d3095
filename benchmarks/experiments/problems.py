"""The problems on which suggestions are judged. Only `TUNING` may be used to choose a constant."""

from benchmarks.problems import awkward, bundled, curves, examples, laboratory, limited, surfaces

TUNING = [
    bundled.DENT,
    curves.BENT,
    curves.POLONI,
    curves.COMB,
    surfaces.VIENNET,
    limited.TANAKA,
    examples.SIDE_IMPACT,
    awkward.THREE_MATERIALS,
    examples.SPRING,
    *(laboratory.reactor(f"Reactor {seed}", seed) for seed in (1, 2)),
    *(laboratory.screen(f"Screen {seed}", seed) for seed in (1, 2, 3)),
]
HELD_OUT = [
    laboratory.screen("Reaction screen", 10),
    laboratory.reactor("Flow reactor", 10),
    awkward.FOUR_MATERIALS,
    laboratory.BRANIN_CURRIN,
    laboratory.ARC,
    examples.CRASH,
    examples.WELDED_BEAM,
    limited.CONSTR,
]
