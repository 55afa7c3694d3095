"""`paretolens suggest` and `paretolens record`: a lab sheet goes out, and comes back."""

import sys
from dataclasses import asdict
from pathlib import Path

from paretolens import ParetolensError, load_problem
from paretolens.frontend import Reading, Session, kind_of, wording
from paretolens_dashboard.cli import terminal


def suggest(source: str, path: Path | None, count: int, seed: int | None, out: Path | None) -> None:
    """The sheet holds all that is due, so a `count` of 0 writes it again."""
    with terminal.only_messages():
        study = _study(source, path)
        if out is not None:
            terminal.check_output(out, study.path)
            study.check_sheet(out)
        before = len(study.moment().due)
        new = len(study.suggest(count, seed)) if count else 0
    if before + new == 0:
        raise ParetolensError("No experiment is due; ask for some with -n.")
    if out is None:
        terminal.print_result(study.render_sheet("csv"))
    else:
        study.write_sheet(out)
    earlier = f" The sheet also holds {before:,} from before." if before else ""
    said = f"Suggested {wording.count(new, 'experiment')}.{earlier}" if new else ""
    print(f"{said} Wrote {out}.".strip() if out else said, file=sys.stderr)


def record(path: Path, sheet: Path, reading: Reading) -> None:
    study = Session.open(path)
    recorded = study.record_sheet(sheet, **asdict(reading))
    print(recorded, study.completeness(), sep="\n", file=sys.stderr)
    if recorded.refusals:
        raise ParetolensError(
            f"{wording.count(len(recorded.refusals), 'row')} could not be read; mend the sheet and "
            "record it again, which takes only what is new."
        )


def _study(source: str, path: Path | None) -> Session:
    if kind_of(source) != "problem":
        if path is not None:
            raise ParetolensError(f"Only a problem's file goes with --study, and {source} is none.")
        return Session.open(source)
    if path is None:
        raise ParetolensError(
            "Experiments need a study to be kept in; name one, as in: "
            f"paretolens suggest {source} --study lab.study"
        )
    return Session(load_problem(source), path)
