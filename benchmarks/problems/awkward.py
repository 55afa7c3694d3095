"""Problems with labels among their variables, and problems whose outputs carry noise."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.problems import curves
from benchmarks.problems.known import Known, along_curve
from paretolens import Choice, Integer, Minimize, Problem, Real
from paretolens.arrays import Floats


@dataclass(frozen=True)
class Noisy(Known):
    """A method sees `problem`. The designs that it chooses are judged on `exact`."""

    exact: Problem


def noisy(known: Known, share: float) -> Noisy:
    """Add normal noise of a `share` of the front's range, seeded by the design itself."""
    exact = known.problem

    def model(columns: dict[str, Floats]) -> dict[str, Floats]:
        outputs = dict(exact.model(columns))
        seeds = [zlib.crc32(row.tobytes()) for row in np.column_stack(list(columns.values()))]
        noise = np.array([np.random.default_rng(s).normal(size=len(outputs)) for s in seeds])
        for column, size in enumerate(share * np.ptp(noisy_known.front, axis=0)):
            name = exact.objectives[column].name
            outputs[name] = outputs[name] + size * noise[:, column]
        return outputs

    name = f"{known.name}, {share:.0%} noise"
    noisy_known = Noisy(name, replace(exact, model=model), known.sample_front, exact)
    return noisy_known


def _materials(name: str, labels: int, reals: int, seed: int) -> Known:
    """Each label has a front and best settings of its own, and is best over part of the whole."""
    rng = np.random.default_rng(seed)
    centres, tilts = rng.uniform(0.2, 0.8, (labels, reals)), rng.uniform(-0.5, 0.5, labels)
    shifts, steps = rng.uniform(0, 0.15, labels), rng.integers(1, 9, labels)
    names = [f"m{label}" for label in range(labels)]

    def goals(t: Floats, label: Floats, off: Floats | float) -> dict[str, Floats]:
        return {
            "f1": t + off,
            "f2": (1 - t) ** 2 + tilts[label] * (t - 0.5) / 2 + shifts[label] + off,
        }

    def model(columns: dict[str, Floats]) -> dict[str, Floats]:
        label = np.array([names.index(each) for each in columns["material"]])
        X = np.column_stack([columns[f"x{i}"] for i in range(reals)])
        off = ((X - centres[label]) ** 2).sum(axis=1) + (columns["ribs"] - steps[label]) ** 2 / 50
        return goals(columns["t"], label, off)

    def front() -> Floats:
        t, label = np.meshgrid(np.linspace(0, 1, 50_001), np.arange(labels))
        return along_curve(np.column_stack(list(goals(t.ravel(), label.ravel(), 0).values())))

    variables = [Real("t", 0, 1), Choice("material", names), Integer("ribs", 0, 10)]
    variables += [Real(f"x{i}", 0, 1) for i in range(reals)]
    objectives = [Minimize("f1"), Minimize("f2")]
    return Known(name, Problem(name, variables, objectives, model=model, vectorized=True), front)


THREE_MATERIALS = _materials("Three materials", 3, 3, seed=1)
FOUR_MATERIALS = _materials("Four materials", 4, 2, seed=2)
NOISY_BENT = noisy(curves.BENT, 0.02)
NOISY_BOWLS = noisy(curves.BOWLS_3, 0.02)
