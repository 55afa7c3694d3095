"""What the commands do in a terminal: results on standard output, all else on standard error."""

import contextlib
import itertools
import os
import shlex
import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from paretolens import ParetolensError, load_problem
from paretolens.frontend import (
    Session,
    check_export,
    check_run,
    cluster,
    kind_of,
    read_results,
    wording,
)

_MOST_REASONS = 5
_BY_HAND = "is measured by hand, and has no model to run; ask what to try with:"


def check_output(out: Path | None, study: Path | None) -> None:
    """Refuse a file that cannot be written now, before any evaluation has been paid for."""
    if out is not None:
        check_export(out)
        if study is not None and out.resolve() == study.resolve():
            raise ParetolensError(f"Writing to {out} would overwrite the study; name another file.")


@dataclass(frozen=True)
class Order:
    """The arguments of `Study.run`. What it would refuse is refused before a study file is made."""

    method: str
    budget: int
    seed: int | None
    workers: Any
    time_limit: float | None
    overlap: bool
    until_settled: bool

    def __post_init__(self) -> None:
        check_run(**vars(self))


@contextlib.contextmanager
def on_cluster(order: Order, address: str | None) -> Iterator[Order]:
    """Give the order to the Dask cluster at `address`, if there is one."""
    if address is None:
        yield order
        return
    if order.workers != 1:
        raise ParetolensError("A cluster brings its own workers, so leave out --workers.")
    with cluster(address) as client:
        if not client.nthreads():
            _say("The cluster has no workers yet; the run waits for them.")
        yield replace(order, workers=client)


@contextlib.contextmanager
def only_messages() -> Iterator[None]:
    """Keep what a model prints out of the CSV, from Python, compiled code or a worker alike."""
    sys.stdout.flush()
    results = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(str(message))
            yield
    finally:
        sys.stdout.flush()
        os.dup2(results, 1)
        os.close(results)


def study_for(
    source: str, path: Path | None, front_size: int | None, start_from: Path | None
) -> tuple[Session, Session | None]:
    """Open or make the study to run, and the related one if `start_from` is a study.

    If that is a table, its results are taken in. Either is checked before a file is made.
    """
    study = _runnable(source, path) if kind_of(source) == "study" else None
    problem = study.problem if study else load_problem(source)
    if problem.model is None:
        raise ParetolensError(
            f"{source} {_BY_HAND} paretolens suggest {shlex.quote(source)} --study lab.study"
        )
    related, earlier = None, None
    if start_from is not None and kind_of(str(start_from)) == "study":
        related = Session.open(start_from)
        related.check_as_start(problem)
    elif start_from is not None:
        earlier = read_results(start_from, problem)
    if study is None:
        study = Session(problem, path, front_size)
    elif front_size is not None:
        study.front_size = front_size
    if earlier is not None:
        added = study.take_in(earlier)
        _say(f"Took {wording.count(added, 'new design')} from {start_from}.")
    if study.path is None and study.stored_model_path:
        _say("Only the front will be kept; add --study FILE to keep every evaluation.")
    return study, related


def run_with_progress(
    study: Session, order: Order, related: Session | None
) -> BaseException | None:
    """Run in this process, and return what cut the run short but left a front to deliver.

    Like the page, the bar learns of progress from the study alone.
    """
    console, earlier = Console(stderr=True), len(study.runs())
    doing = TextColumn("{task.description}", markup=False)
    bar = Progress(BarColumn(), MofNCompleteColumn(), "evaluations", TimeRemainingColumn(), doing)
    task = bar.add_task("", total=order.budget)

    def progress() -> RenderableType:
        with contextlib.suppress(ParetolensError):  # the run reports trouble with the file
            for run in study.runs()[earlier:][:1]:
                bar.update(task, completed=run.evaluations, description=run.message * run.is_live)
                return bar
        return ""

    end_cleanly_on_signals()
    ending: BaseException | None = None
    try:
        with Live(get_renderable=progress, console=console, redirect_stdout=console.is_terminal):
            study.run(**vars(order), start_from=related)
    except KeyboardInterrupt as interrupt:
        if len(study.runs()) == earlier:
            raise
        ending = interrupt
    except ParetolensError as error:
        if len(study.runs()) > earlier and not console.is_terminal:
            _say("")  # end the line of the bar
        if study.path is None and len(study.moment().front):  # no file holds it
            return error
        raise
    run, moment = study.runs()[-1], study.moment()
    spent = wording.count(run.evaluations, "evaluation")
    _say(f"\n{run.state.capitalize()} after {spent}, with seed {run.seed}. {run.message}".rstrip())
    groups = moment.failures()
    for group in groups[:_MOST_REASONS]:
        _say(f"{wording.count(len(group.ids), 'design')} failed: {group.reason}")
    if others := sum(len(group.ids) for group in groups[_MOST_REASONS:]):
        _say(f"{wording.count(others, 'design')} failed for other reasons.")
    _say(moment.why_no_front() or f"{len(moment.front)} on the front. {study.completeness()}")
    return ending


def retry(
    source: str, path: Path | None, ids: list[int] | None, workers: int, time_limit: float | None
) -> None:
    if kind_of(source) == "study":
        study = _runnable(source, path, "retry")
    elif path is None:
        raise ParetolensError(f"Name the study of {source} too, with --study.")
    else:
        study = Session.open(path, load_problem(source))
    end_cleanly_on_signals()
    run = study.retry(ids, workers, time_limit=time_limit)
    left = len(study.moment().having("failed"))
    tried = wording.count(run.evaluations if run else 0, "design")
    _say(f"Tried {tried} again; the study has {wording.count(left, 'failed design')}.")


def deliver(study: Session, out: Path | None, designs: str) -> None:
    if out is None:
        print_result(study.render("csv", designs))
    else:
        study.export(out, designs)
        _say(f"Wrote {out}.")


def deliver_or_rescue(study: Session, out: Path | None) -> None:
    """Deliver a run's front. If that fails now that it is paid for, save it wherever it will go.

    CSV is the second choice of format, since it has no limit on its size.
    """
    try:
        deliver(study, out, "front")
    except ParetolensError as error:
        wanted = Path(out.name if out else "front.csv")
        name = f"{wanted.stem[:100]}-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        folders = [*([out.parent] if out else []), Path(), Path.home(), Path(tempfile.gettempdir())]
        for folder, suffix in itertools.product(folders, (wanted.suffix, ".csv")):
            with contextlib.suppress(ParetolensError):
                study.export(folder / f"{name}{suffix}")
                place = (folder / f"{name}{suffix}").absolute()
                break
        else:
            deliver(study, None, "front")
            raise ParetolensError(f"{error} The front is on standard output instead.") from None
        raise ParetolensError(f"{error} It is saved as {place} instead.") from None


def end_cleanly_on_signals() -> None:
    """Treat `kill` as Ctrl-C, and heed that even where a shell has started us with it ignored."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)


def _runnable(source: str, path: Path | None, verb: str = "run") -> Session:
    """A study never runs the model that it names: the person must name it too."""
    if path is not None:
        raise ParetolensError(f"{source} is a study already, so leave out --study.")
    study = Session.open(source)
    if study.moment().is_by_hand:
        raise ParetolensError(f"{source} {_BY_HAND} paretolens suggest {shlex.quote(source)}")
    if study.problem.model is None:
        command = ["paretolens", verb, study.stored_model_path or "MODEL.py", "--study", source]
        shown = "".join(filter(str.isprintable, shlex.join(command)))
        raise ParetolensError(
            f"{source} holds no model to run; to carry on with one that you trust, name it: {shown}"
        )
    return study


def print_result(content: bytes) -> None:
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except BrokenPipeError:  # the reader has all that it wants, as with `| head`
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or leaving would try to flush it again
        raise ParetolensError(f"Standard output cannot be written: {error.strerror}.") from None


def _say(message: str) -> None:
    print(message, file=sys.stderr)
