"""Stand in for the lab of an example, so that it can be played to the end.

The example's twin in `data/experiments/labs` gives each true output as a formula, and the standard
deviation of measuring it as "<name>_scatter". Where its output "fails" is true, nothing is
measured. No suggestion sees any of it.
"""

import zlib
from pathlib import Path

import numpy as np

from paretolens.errors import ParetolensError
from paretolens.problem.loading.examples import example_files
from paretolens.problem.loading.files import load_problem
from paretolens.study.experiments.entries import Entry
from paretolens.study.snapshot import Snapshot


def lab_of(example: str) -> Path | None:
    file = example_files("experiments").get(example)
    return None if file is None else file.parent / "labs" / file.name


def pretended(snapshot: Snapshot, lab_file: Path) -> list[Entry]:
    """Return a result for each experiment that is due."""
    lab, problem, entries = load_problem(lab_file), snapshot.problem, []
    assert lab.model is not None
    for request in snapshot.due:
        design = snapshot.settings(request.design)
        try:
            codes = lab.encode(design)
        except ParetolensError as error:
            raise ParetolensError(
                f"The pretend lab knows only the example as it was. {error}"
            ) from None
        true = {
            name: float(np.ravel(v)[0]) for name, v in lab.model(lab.decode(codes[None])).items()
        }
        rng = np.random.default_rng([zlib.crc32(codes.tobytes()), request.number])
        values = {
            name: round(abs(true[name] + true[f"{name}_scatter"] * rng.normal()), 1)
            for name in (each.name for each in problem.measured)
            if f"{name}_scatter" in true
        }
        failure = lab.quantities["fails"].title if true["fails"] else ""
        entries.append(
            Entry(request.design, request.number, {}, {} if failure else values, failure)
        )
    return entries
