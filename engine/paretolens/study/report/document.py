"""Gather what the report says, and fill its template."""

import datetime
from importlib.metadata import version

import jinja2
import numpy as np

from paretolens import wording
from paretolens.evaluation.ledger import Status
from paretolens.problem.formula_writer import formula_file_text
from paretolens.problem.goals import Constraint
from paretolens.problem.variables import Choice, Variable
from paretolens.search.given import Given
from paretolens.search.registry import KNOWN, METHODS
from paretolens.study.comparison import cells, compare
from paretolens.study.completeness import completeness
from paretolens.study.report.charts import MOST_OBJECTIVES, charts
from paretolens.study.runs import Run
from paretolens.study.shortlist import Shortlist
from paretolens.study.snapshot import Snapshot

_MOST_COLUMNS = 10  # of the front's table, which must fit a printed page
_MOST_ROWS = 200


def report(snapshot: Snapshot, shortlist: Shortlist, runs: list[Run]) -> str:
    problem = snapshot.problem
    front = snapshot.front[:_MOST_ROWS].tolist()
    columns = [*problem.objectives, *problem.variables][:_MOST_COLUMNS]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("template.html").render(
        problem=problem,
        snapshot=snapshot,
        shortlist=shortlist,
        date=datetime.date.today().isoformat(),
        version=version("paretolens"),
        infeasible=len(snapshot.having(Status.INFEASIBLE)),
        failed=len(snapshot.having(Status.FAILED)),
        verdict=completeness(snapshot, runs),
        comparison=compare(snapshot, shortlist),
        charts=charts(snapshot, shortlist),
        most_objectives=MOST_OBJECTIVES,
        front=front,
        front_columns=[(q, cells(snapshot, q, front, None)) for q in columns],
        runs=runs,
        methods=KNOWN,
        script=_script(snapshot, runs),
        problem_file=formula_file_text(problem),
        wording=wording,
        allowed=_allowed,
    )


def _allowed(quantity: Variable | Constraint) -> str:
    if isinstance(quantity, Choice):
        return ", ".join(map(wording.cell, quantity.choices))
    lower, upper = (
        None if bound is None else wording.number(bound, digits=10)
        for bound in (quantity.lower, quantity.upper)
    )
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}"


def _script(snapshot: Snapshot, runs: list[Run]) -> str:
    """Return the Python that makes the same runs again."""
    problem = snapshot.problem
    file = "problem.toml" if formula_file_text(problem) else "your_model.py"
    lines = [
        "import paretolens",
        "",
        f"problem = paretolens.load_problem({file!r})",
        f"study = paretolens.Study(problem, front_size={snapshot.front_size})",
    ]
    for run in runs:
        if run.method == Given.name:
            values = problem.decode(np.array(run.options["codes"]))
            lines.append(f"study.evaluate({ {name: v.tolist()[0] for name, v in values.items()} })")
            continue
        method = repr(run.method)
        if run.method not in METHODS or KNOWN[run.method](**run.options) != METHODS[run.method]():
            method = f"paretolens.{KNOWN[run.method](**run.options)!r}"
        until = ", until_settled=True" if run.until_settled else ""
        ended = "" if run.state == "finished" else f"  # {run.state} after {run.evaluations}"
        lines.append(f"study.run({method}, budget={run.budget}, seed={run.seed}{until}){ended}")
    return "\n".join(lines)
