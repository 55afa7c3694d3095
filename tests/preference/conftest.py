"""One trade-off, as a table and as a model: minimise mass = x kg, maximise life = 100 √x h."""

import numpy as np
import pandas as pd
import pytest

from paretolens import Maximize, Minimize, Problem, Real, Study
from paretolens.search.given import Given


def outputs(design):
    x = design["x"]
    return {"mass": x + design["waste"], "life": 100 * np.sqrt(x), "price": 500 - 3 * x}


@pytest.fixture
def problem():
    variables = [Real("x", 0, 100), Real("waste", 0, 10)]
    objectives = [Minimize("mass", unit="kg"), Maximize("life", unit="h")]
    return Problem("Beam", variables, objectives, [], outputs, vectorized=True)


@pytest.fixture(params=["table", "model"])
def study(request, problem, tmp_path):
    """Design i has x = i up to 100, and is on the front. Design 101 is design 49 with waste."""
    designs = pd.DataFrame({"x": [*range(101), 49.0], "waste": [0.0] * 101 + [5]})
    path = tmp_path / "beam.study"
    if request.param == "table":
        return Study.from_table(designs.assign(**outputs(designs)), ["mass"], ["life"], path=path)
    study = Study(problem, path)
    study.run(Given(designs.to_numpy().tolist()), len(designs))
    return study
