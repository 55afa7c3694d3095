"""What the report opens with: the design to build, and the reasons for it."""

from collections.abc import Iterable
from dataclasses import dataclass

from paretolens import wording
from paretolens.problem.quantity import Quantity
from paretolens.study.noise.telling import Noise
from paretolens.study.report.record import Record
from paretolens.study.views.comparison import cells
from paretolens.study.views.insight import first_suggestion

_MOST_FACTS = 40  # variables; more would push the reasons off the first page


@dataclass(frozen=True)
class Lead:
    """`variables` and `objectives` are (title, value with its unit), and `note` is the person's."""

    role: str
    name: str
    note: str
    variables: list[tuple[str, str]]
    objectives: list[tuple[str, str]]
    reasons: list[str]


def lead(record: Record) -> Lead | None:
    """Only what the person has said makes a decision. Without that, a shortlist speaks first."""
    snapshot, entries = record.snapshot, record.shortlist.entries
    if record.advice.steps:
        if (told := record.advice.recommendation) is None:
            return None
        return _lead(record, "Recommended", told.design, told.reasons)
    if len(entries) == 1:
        reason = "It is the only one that was starred. No preference was stated."
        return _lead(record, "On the shortlist", entries[0].design, [reason])
    if entries or len(snapshot.front) == 0 or not (first := first_suggestion(snapshot)):
        return None
    reasons = [
        "No other design found is as good in every goal and better in one.",
        "No preference was stated, so this is only a place to start.",
    ]
    return _lead(record, f"Nothing is chosen yet. {first.title}", first.design, reasons)


def _lead(record: Record, role: str, design: int, reasons: list[str]) -> Lead:
    snapshot, problem = record.snapshot, record.snapshot.problem

    def facts(quantities: Iterable[Quantity]) -> list[tuple[str, str]]:
        found = ((q, cells(snapshot, q, [design], None)[0]) for q in quantities)
        return [
            (q.title, wording.with_unit(cell.text, q) + f" ({cell.range})" * bool(cell.range))
            for q, cell in found
        ]

    variables = [v for v in problem.variables if v.name != snapshot.names.column]
    built = facts(variables[:_MOST_FACTS])
    if len(variables) > _MOST_FACTS:
        built.append((f"and {len(variables) - _MOST_FACTS:,} more", "in an exported table"))
    noise = Noise(snapshot, record.names)
    doubts = [sentence for sentence, _ in noise.alike(design, [*record.shortlist.ids])]
    reasons = [*reasons, *doubts, *noise.unsure_limits(design)]
    note = next((entry.note for entry in record.shortlist.entries if entry.design == design), "")
    return Lead(role, record.names.of(design), note, built, facts(problem.objectives), reasons)
