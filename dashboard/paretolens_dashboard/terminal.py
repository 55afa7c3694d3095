"""What the commands do in a terminal: results on standard output, all else on standard error."""

import contextlib
import signal
import sys
from pathlib import Path

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from paretolens import ParetolensError, load_problem, wording
from paretolens.errors import whole_number
from paretolens.search.registry import resolve
from paretolens.study.exporting import format_of
from paretolens_dashboard.open_study import OpenStudy, is_study_file
from paretolens_dashboard.status import why_no_front


def check_output(out: Path | None, study: Path | None) -> None:
    """Refuse a file that cannot be written now, before any evaluation has been paid for."""
    if out is not None:
        format_of(out)
        if study is not None and out.resolve() == study.resolve():
            raise ParetolensError(f"Writing to {out} would overwrite the study; name another file.")


def check_run(method: str, budget: int, seed: int | None, workers: int) -> None:
    """Refuse what `Study.run` would, before a study file has been made for it."""
    resolve(method)
    whole_number("The budget", budget, 1)
    whole_number("The number of workers", workers, 1)
    if seed is not None:
        whole_number("The seed", seed, 0)


def study_for(source: str, path: Path | None, front_size: int | None) -> OpenStudy:
    """Open or make the study to run."""
    if not is_study_file(source):
        return OpenStudy(load_problem(source), path, front_size)
    if path is not None:
        raise ParetolensError(f"{source} is a study already, so leave out --study.")
    study = OpenStudy.open(source)
    if front_size is not None:
        study.front_size = front_size
    return study


def run_with_progress(
    study: OpenStudy, method: str, budget: int, seed: int | None, workers: int, until_settled: bool
) -> bool:
    """Run in this process, and return whether Ctrl-C cut the run short.

    Like the page, the bar learns of progress from the study alone.
    """
    console, earlier = Console(stderr=True), len(study.runs())
    bar = Progress(BarColumn(), MofNCompleteColumn(), "evaluations", TimeRemainingColumn())
    task = bar.add_task("", total=budget)

    def progress() -> RenderableType:
        with contextlib.suppress(ParetolensError):  # the run reports trouble with the file
            bar.update(task, completed=sum(run.evaluations for run in study.runs()[earlier:]))
        return bar

    end_cleanly_on_signals()
    was_interrupted = False
    try:
        # Whatever the model prints must stay out of the CSV.
        with (
            contextlib.redirect_stdout(sys.stderr),
            Live(get_renderable=progress, console=console, redirect_stdout=console.is_terminal),
        ):
            study.run(method, budget, seed, workers, until_settled=until_settled)
    except KeyboardInterrupt:
        if len(study.runs()) == earlier:
            raise
        was_interrupted = True
    run, snapshot = study.runs()[-1], study.snapshot()
    spent = wording.count(run.evaluations, "evaluation")
    _say(f"\n{run.state.capitalize()} after {spent}, with seed {run.seed}. {run.message}".rstrip())
    _say(why_no_front(snapshot) or f"{len(snapshot.front)} on the front. {study.completeness()}")
    return was_interrupted


def deliver(study: OpenStudy, out: Path | None, designs: str) -> None:
    if out is None:
        sys.stdout.buffer.write(study.render("csv", designs))
    else:
        study.export(out, designs)
        _say(f"Wrote {out}.")


def end_cleanly_on_signals() -> None:
    """Treat `kill` as Ctrl-C, and heed that even where a shell has started us with it ignored."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)


def _say(message: str) -> None:
    print(message, file=sys.stderr)
