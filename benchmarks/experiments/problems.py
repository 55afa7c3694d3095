"""The problems on which suggestions and noise are judged.

Only those for tuning may be used to choose a rule or a constant.
"""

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
NOISY_TUNING = [
    bundled.DENT,
    curves.BENT,
    bundled.ZDT1,
    bundled.ZDT3,
    bundled.DTLZ2,
    curves.POLONI,
    curves.ZDT4,
    limited.TANAKA,
    limited.OSYCZKA,
    awkward.THREE_MATERIALS,
    laboratory.screen("Screen 1", 1),
    laboratory.WELLS,
]
NOISY_HELD_OUT = [
    curves.ZDT2,
    curves.FONSECA,
    curves.WINDING,
    limited.CONSTR,
    examples.CRASH,
    awkward.FOUR_MATERIALS,
]
