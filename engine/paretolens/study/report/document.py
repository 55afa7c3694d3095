"""Gather what the report says, and fill its template."""

import datetime
from dataclasses import replace
from importlib.metadata import version

import jinja2

from paretolens import wording
from paretolens.evaluation.ledger import Status
from paretolens.problem.goals import Constraint
from paretolens.search.stored import KNOWN
from paretolens.study.completeness import completeness
from paretolens.study.report import measuring
from paretolens.study.report.charts import MOST_OBJECTIVES, both_fronts, charts
from paretolens.study.report.lead import lead
from paretolens.study.report.reasons import explanation, steps
from paretolens.study.report.record import Record
from paretolens.study.report.script import method_and_rule, script
from paretolens.study.report.tabular import sections
from paretolens.study.revising.changes import summary
from paretolens.study.store.runs import Run
from paretolens.study.views.comparison import cells, compare

_MOST_COLUMNS = 10  # of the front's table, which must fit a printed page
_MOST_ROWS = 200
_UNRANKED = {
    Status.INFEASIBLE: "outside a limit",
    Status.FAILED: "failed",
    Status.INCOMPLETE: "incomplete",
    Status.PENDING: "pending",
    Status.HINT: "from an earlier model",
    Status.SET_ASIDE: "set aside",
}


def report(record: Record) -> str:
    snapshot, runs, said = record.snapshot, record.runs, steps(record.advice)
    problem, recommended = snapshot.problem, record.advice.recommended if said else None
    # One order serves the list, its table and the numbers in the charts.
    entries = sorted(record.shortlist.entries, key=lambda entry: entry.design != recommended)
    shortlist, named = replace(record.shortlist, entries=tuple(entries)), said.named if said else []
    front = snapshot.front[:_MOST_ROWS].tolist()
    columns = [*problem.objectives, *problem.variables]
    columns = [q for q in columns if q.name != snapshot.names.column][:_MOST_COLUMNS]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("template.html").render(
        name=record.name,
        problem=problem,
        snapshot=snapshot,
        shortlist=shortlist,
        date=datetime.date.today().isoformat(),
        version=version("paretolens"),
        unranked={words: len(snapshot.having(status)) for status, words in _UNRANKED.items()},
        verdict=completeness(snapshot, runs, record.advice),
        lead=lead(record),
        steps=said,
        names=record.names,
        recommended=recommended,
        named_columns=[
            (q, cells(snapshot, q, named, None)) for q in columns if q in problem.objectives
        ],
        rules=[explanation(snapshot, rule, runs) for rule in record.rules],
        comparison=compare(snapshot, shortlist, recommended),
        charts=charts(snapshot, shortlist, recommended),
        change=record.change,
        change_charts=both_fronts(record.change) if record.change else [],
        most_objectives=MOST_OBJECTIVES,
        front=front,
        front_columns=[(q, cells(snapshot, q, front, None)) for q in columns],
        runs=runs,
        course=_course,
        script=script(snapshot, runs, record.advice.preferences),
        revisions=[summary(snapshot.history, r.id) for r in snapshot.history.revisions[1:]],
        table_sections=[*measuring.sections(record), *sections(record)],
        wording=wording,
        # The ranges of a table were not chosen, and need few digits.
        allowed=lambda q: wording.allowed(
            q, 10 if not snapshot.is_table or isinstance(q, Constraint) else 4, ""
        ),
    )


def _course(run: Run) -> tuple[str, str]:
    """Return the title of a run's method, and what led it or kept it from searching everywhere."""
    inner, rule = method_and_rule(run)
    limits = [] if rule is None else [f"Inside the rule “{rule.words}”."]
    limits += [f"Started from the study “{run.started_from}”."] * bool(run.started_from)
    limits += ["Steered by preferences."] * bool(run.turns)
    return KNOWN[inner.method].title, " ".join(limits)
