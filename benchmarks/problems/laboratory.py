"""Problems of the kind that is measured by hand: few variables, many of them choices."""

import numpy as np

from benchmarks.problems.known import Known, along_curve
from benchmarks.problems.shapes import T, grid, known, rows
from paretolens import Choice, Maximize, Minimize, Problem, Real
from paretolens.arrays import Floats
from paretolens.front.dominance import is_nondominated


def _objectives(problem: Problem, X: Floats) -> Floats:
    return problem.minimized(problem.model(problem.decode(X)))


def _positions(labels: np.ndarray) -> np.ndarray:
    """A label is a letter and its position."""
    return np.array([int(label[1:]) for label in labels])


def screen(name: str, seed: int, levels: tuple[int, int, int] = (12, 4, 4)) -> Known:
    """A reaction screen of ligands, bases and solvents at three strengths and temperatures.

    As in published screens, a third of the ligands give next to nothing, the partners interact,
    every well has an error of its own, and the better ligands tend to cost more.
    """
    rng = np.random.default_rng(seed)
    ligands, bases, solvents = levels
    activity = rng.normal(0, 1.0, ligands) - 3.5 * (rng.random(ligands) < 1 / 3)
    traits = [rng.normal(0, 0.6, (count, 2)) for count in levels]
    logit = activity[:, None, None] + rng.normal(0, 0.4, (1, bases, 1))
    logit = logit + rng.normal(0, 0.6, (1, 1, solvents)) + (traits[0] @ traits[1].T)[:, :, None]
    logit = logit + (traits[0] @ traits[2].T)[:, None] + 0.5 * (traits[1] @ traits[2].T)[None]
    warmth = rng.normal(0.5, 0.3, (ligands, 1, 1, 1, 1)) * np.array([-1.2, 0.2, 0.8])
    logit = logit[..., None, None] + warmth + np.array([-0.2, 0.1, 0.0])[:, None]
    yields = 100 / (1 + np.exp(0.8 - logit - rng.normal(0, 0.25, logit.shape)))
    prices = [
        np.exp(rng.normal(-2.8 + 0.2 * activity.clip(-1), 0.8)),
        *(np.exp(rng.normal(-5, 0.8, count)) for count in (bases, solvents)),
    ]
    strengths, temperatures = [0.057, 0.1, 0.153], [90, 105, 120]

    def model(columns: dict[str, np.ndarray]) -> dict[str, Floats]:
        ligand, base, solvent = (_positions(columns[n]) for n in ("ligand", "base", "solvent"))
        strength = np.searchsorted(strengths, columns["strength"])
        temperature = np.searchsorted(temperatures, columns["temperature"])
        cost = prices[0][ligand] + prices[1][base] + prices[2][solvent] * 0.1 / columns["strength"]
        return {"yield": yields[ligand, base, solvent, strength, temperature], "cost": cost}

    variables = [
        Choice(label, [f"{label[0]}{i}" for i in range(count)])
        for label, count in zip(("ligand", "base", "solvent"), levels, strict=True)
    ]
    variables += [Choice("strength", strengths), Choice("temperature", temperatures)]
    goals = [Maximize("yield"), Minimize("cost")]
    problem = Problem(name, variables, goals, model=model, vectorized=True)

    def front() -> Floats:
        F = _objectives(problem, problem.space.everything())
        F = F[F[:, 0] < -5]  # the cheapest way to make nothing is of no interest
        return F[is_nondominated(F)]

    return Known(name, problem, front)


def reactor(name: str, seed: int, catalysts: int = 6) -> Known:
    """A → B → C in a flow reactor, with first-order rates after Arrhenius.

    Each catalyst has its own activity, and its own heat at which it decays. The yield of B stands
    against the turnover, which is the yield for each share of catalyst.
    """
    rng = np.random.default_rng(seed)
    speed, spoiling = np.exp(rng.normal(0, 0.7, catalysts)), np.exp(rng.normal(0, 0.6, catalysts))
    limit = rng.uniform(70, 125, catalysts)

    def model(columns: dict[str, np.ndarray]) -> dict[str, Floats]:
        which, heat, load = _positions(columns["catalyst"]), columns["heat"], columns["loading"]
        coldness = 1 / (heat + 273) - 1 / 343
        alive = 1 / (1 + np.exp((heat - limit[which]) / 8))
        first = 0.12 * speed[which] * alive * load * np.exp(-5000 * coldness)
        second = 0.008 * spoiling[which] * np.exp(-7000 * coldness)
        time = columns["time"]
        made = 100 * first / (second - first) * (np.exp(-first * time) - np.exp(-second * time))
        return {"yield": made, "turnover": made / load}

    variables = [Choice("catalyst", [f"c{i}" for i in range(catalysts)]), Real("heat", 30, 110)]
    variables += [Real("time", 1, 10), Real("loading", 0.5, 2.5)]
    goals = [Maximize("yield"), Maximize("turnover")]
    problem = Problem(name, variables, goals, model=model, vectorized=True)

    def front() -> Floats:
        axes = [range(catalysts), *(np.linspace(v.lower, v.upper, 61) for v in variables[1:])]
        X = np.column_stack([axis.ravel() for axis in np.meshgrid(*axes)])
        return along_curve(_objectives(problem, X))

    return Known(name, problem, front)


def _branin_currin(X: Floats) -> list[Floats]:
    x, y = X.T
    a, b = 15 * x - 5, 15 * y
    branin = (b - 5.1 * a**2 / (4 * np.pi**2) + 5 * a / np.pi - 6) ** 2 + 10
    branin += 10 * (1 - 1 / (8 * np.pi)) * np.cos(a)
    ratio = np.polyval([2300, 1900, 2092, 60], x) / np.polyval([100, 500, 4, 20], x)
    return [branin, (1 - np.exp(-0.5 / np.maximum(y, 1e-9))) * ratio]


def _arc(X: Floats) -> list[Floats]:
    radius, angle = 1 + ((X[:, 1:] - 0.5) ** 2).sum(axis=1), X[:, 0] * np.pi / 2
    return [radius * np.cos(angle), radius * np.sin(angle)]


def _arc_optima() -> Floats:
    X = np.full((5000, 6), 0.5)
    X[:, 0] = np.linspace(0, 1, len(X))
    return X


BRANIN_CURRIN = known(
    "Branin and Currin", _branin_currin, 0, [1, 1], lambda: grid([0, 0], [1, 1], 1500)
)
ARC = known("DTLZ2, 6 variables", _arc, 0, [1] * 6, _arc_optima)


def _wells(X: Floats) -> list[Floats]:
    """Nearly all of the box is a plateau, on which noise is all that there is to see."""
    return [-np.exp(-((X - centre) ** 2).sum(axis=1) / 0.008) for centre in (0.62, 0.68)]


WELLS = known("Two wells", _wells, 0, [1] * 3, lambda: rows(*[0.62 + 0.06 * T] * 3))
