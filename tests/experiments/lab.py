"""A small problem that is measured by hand, and its true outputs."""

import math

from paretolens import Choice, Constraint, Maximize, Minimize, Problem, Real

SOLVENTS = {"ethanol": 1.0, "toluene": 0.8, "water": 0.5}


def reaction(**more):
    variables = [
        Real("heat", 20, 100, unit="°C"),
        Real("time", 1, 9),
        Choice("solvent", list(SOLVENTS)),
    ]
    goals = [Maximize("yield", unit="%"), Minimize("cost")]
    return Problem("Reaction", variables, goals, **more)


def limited(**more):
    return reaction(constraints=[Constraint("waste", upper=3)], **more)


def true(design):
    heat, time = design["heat"], design["time"]
    made = 100 * SOLVENTS[design["solvent"]] * (1 - math.exp(-heat * time / 250))
    return {"yield": made, "cost": heat / 10 + time, "waste": heat / 20}


def measure(study, batch):
    for design, row in batch.iterrows():
        study.record(design, {name: true(row)[name] for name in study.problem.required})


def play(study, batches, seed=1):
    for _ in range(batches):
        measure(study, study.suggest(4, seed=seed))
    return study
