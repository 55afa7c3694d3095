"""Write the Python that makes a study's runs again, and say where it cannot."""

from dataclasses import dataclass, field, replace

import numpy as np

from paretolens.preference.steps import Preferences
from paretolens.preference.weighing import lapse
from paretolens.problem.formulas.writer import formula_file_text
from paretolens.rules.rule import Rule
from paretolens.search.given import Given, Repeat, Retry
from paretolens.search.registry import METHODS
from paretolens.search.stored import KNOWN
from paretolens.search.within import Within
from paretolens.study.revising.history import History, Revision
from paretolens.study.snapshot import Snapshot
from paretolens.study.store.runs import Run


@dataclass
class Script:
    """`caveat` is empty if the lines give the very same designs. They have stated `said`.

    `files` holds, by name, the text of each formula file that they load, up to `revision`.
    """

    lines: list[str]
    caveat: str = ""
    said: Preferences = field(default_factory=Preferences)
    files: dict[str, str] = field(default_factory=dict)
    revision: int = 1

    def __str__(self) -> str:
        return "\n".join(self.lines)

    def load(self, revision: Revision) -> str:
        """Return the call that loads a revision's problem."""
        text, number = formula_file_text(revision.problem), f"_{revision.id}" * (revision.id > 1)
        file = f"problem{number}.toml" if text else f"your_model{number}.py"
        self.files |= {file: text} if text else {}
        return f"paretolens.load_problem({file!r})"

    def revise(self, history: History, until: int) -> None:
        """Make the revisions that are still to come, up to the one numbered `until`."""
        for revision in history.revisions[self.revision : until]:
            self.state(Preferences())  # what applies afterwards is stated again
            before, self.revision = history[revision.id - 1], revision.id
            if revision.undoes:
                self.lines.append("study.undo_revision()")
                continue
            names = {name: revision.name(before.key(name)) for name in before.problem.quantities}
            gone = {key: value for key, value in revision.held.items() if key in before.variables}
            options = {
                "earlier": {revision.name(k): v for k, v in (revision.earlier | gone).items()},
                "model_changed": revision.model != before.model,
                "renamed": {
                    a: b for a, b in names.items() if a != b and b in revision.problem.quantities
                },
            }
            given = [f"{option}={value!r}" for option, value in options.items() if value]
            self.lines.append(f"study.revise({', '.join([self.load(revision), *given])})")

    def state(self, wanted: Preferences) -> None:
        """Undo and add steps until the wanted ones stand.

        Once the designs differ, an id means another design, so steps that name one are left out.
        """
        steps = tuple(s for s in wanted.steps if not (self.caveat and s.preference.designs))
        kept = 0
        while kept < min(len(steps), len(self.said.steps)) and steps[kept] == self.said.steps[kept]:
            kept += 1
        self.lines += ["study.undo()"] * (len(self.said.steps) - kept)
        self.lines += [f"study.prefer(paretolens.{step.preference!r})" for step in steps[kept:]]
        if len(steps) < len(wanted.steps):
            self.lines.append("# Steps that name designs are left out, since the ids differ here.")
        spread = wanted.spread if steps else self.said.spread
        if spread != self.said.spread:
            self.lines.append(f"study.spread = {spread!r}")
        self.said = Preferences(steps, spread)


def script(snapshot: Snapshot, runs: list[Run], preferences: Preferences) -> Script:
    """Repeat each run with the preferences that it began with, then state those that stand now."""
    history, written = snapshot.history, Script(["import paretolens", ""])
    written.lines += [
        f"problem = {written.load(history[1])}",
        f"study = paretolens.Study(problem, front_size={snapshot.front_size})",
    ]
    if seeded := int((snapshot.run[snapshot.ids] == 0).sum()):
        written.lines.append(f'study.add_results("earlier.csv")  # your table of {seeded} designs')
        if snapshot.run[snapshot.ids[:seeded]].any():
            written.caveat = "Earlier results were added between the runs, so the script differs."
    if snapshot.problem.noisy:
        written.caveat = "The model is noisy, so the script gives other draws and other designs."
    for run in runs:
        written.revise(history, run.revision)
        if run.method == Retry.name:
            written.lines.append(f"study.retry({run.options['designs']})")
            caveat = "Designs that failed were tried again, and may not fail in the script."
            written.caveat = written.caveat or caveat
        elif run.method == Repeat.name:
            written.lines.append(f"study.measure_again({run.options['designs']})")
        elif run.method == Given.name:
            values = history[run.revision].problem.decode(np.array(run.options["codes"]))
            design = {name: column.tolist()[0] for name, column in values.items()}
            written.lines.append(f"study.evaluate({design})")
        else:
            _add_search(written, snapshot, run)
    written.revise(history, history.current.id)
    applying = tuple(step for step in preferences.steps if not lapse(step, snapshot))
    written.state(replace(preferences, steps=applying))
    return written


def method_and_rule(run: Run) -> tuple[Run, Rule | None]:
    """Return a run inside a rule as that of its inner method, and the rule."""
    if run.method != Within.name:
        return run, None
    confined = Within(**run.options)
    inner = replace(run, method=confined.method, options=confined.options)
    return inner, Rule.from_dict(confined.rule)


def _add_search(written: Script, snapshot: Snapshot, run: Run) -> None:
    own = snapshot.ids[snapshot.run[snapshot.ids] == run.id]
    first = own[0] if len(own) else np.inf
    opening = [turn.preferences for turn in run.turns if turn.start <= first]
    later = [turn.start for turn in run.turns if turn.start > first]
    written.state(opening[-1] if opening else Preferences())
    remark, caveat = "", ""
    if later:
        repeated = int((own < later[0]).sum())
        remark = f"  # steered differently after {repeated}"
        caveat = f"The preferences changed during run {run.id}, after {repeated:,} evaluations"
    elif run.overlap:
        caveat = f"Run {run.id} bred each design as soon as a worker was free"
    elif run.state != "finished":
        remark = f"  # {run.state} after {run.evaluations}"
        ended = "was still under way" if run.is_live else "was cut short"
        caveat = f"Run {run.id} {ended} after {run.evaluations:,} evaluations"
    if run.started_from is not None:
        opening_line = 'earlier = paretolens.Study.open("earlier.study")'
        written.lines.append(f"{opening_line}  # your study {run.started_from!r}, as it stood then")
    written.lines.append(f"study.run({_arguments(run)}){remark}")
    if caveat and not written.caveat:
        written.caveat = f"{caveat}. The script repeats the study up to there, and then differs."


def _arguments(run: Run) -> str:
    run, rule = method_and_rule(run)
    options = KNOWN[run.method](**run.options)
    is_plain = run.method in METHODS and options == METHODS[run.method]()
    arguments = [repr(run.method) if is_plain else f"paretolens.{options!r}"]
    arguments += [f"budget={run.budget}", f"seed={run.seed}"]
    if run.time_limit:
        arguments.append(f"time_limit={run.time_limit:g}")
    if run.started_from is not None:
        arguments.append("start_from=earlier")
    if rule is not None:
        typed = [(term.variable, term.operator, term.value) for term in rule.terms]
        arguments.append(f"within={typed!r}")
    return ", ".join(arguments + ["until_settled=True"] * run.until_settled)
