"""The `paretolens` command. The library is imported inside each command, so --help is quick."""

import contextlib
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

app = typer.Typer(
    help="Choose a design when goals conflict. With no command, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_Minimize = Annotated[
    list[str] | None, Option("--min", metavar="COLUMN", help="Lower is better. Repeat it.")
]
_Maximize = Annotated[
    list[str] | None, Option("--max", metavar="COLUMN", help="Higher is better. Repeat it.")
]
_Limit = Annotated[
    list[str] | None, Option(help='Such as "stress <= 240" or "life >= 9000". Repeat it.')
]
_Scale = Annotated[
    list[str] | None,
    Option(help='Words from low to high: "Quality: poor, fair, good" or "Grade: B=1, A=9".'),
]
_Sheet = Annotated[str | None, Option(help="By default the first that holds a table.")]
_Decimal = Annotated[str | None, Option(help="point or comma, where 1,200 is unclear.")]
_Encoding = Annotated[str | None, Option(help="Such as utf-8, cp1252 or cp932.")]
_Separator = Annotated[str | None, Option(help="comma, semicolon, tab, bar or space.")]
_Header = Annotated[int | None, Option(help="The line with the names; 0 for none.")]


def _number(unit: str, kind: type[int | float]) -> Callable[[str], float]:
    """Return a parser for what Python takes as a number, and beyond that what the page does."""

    def parse(text: str) -> float:
        with contextlib.suppress(ValueError):
            return kind(text)
        from paretolens import ParetolensError
        from paretolens.frontend import NumberField, spelled

        try:
            value = NumberField("It", unit, whole=kind is int).read(text)
        except ParetolensError as error:
            raise typer.BadParameter(str(error)) from None
        if value is None:
            raise typer.BadParameter("It must be a number.")
        print(f"Read {text} as {spelled(value)} {unit}.", file=sys.stderr)
        return value

    return parse


_TimeLimit = Annotated[
    float | None,
    Option(parser=_number("s", float), metavar="SECONDS", help="A design that takes longer fails."),
]


def main() -> None:
    try:
        app(prog_name="paretolens")
    except Exception as error:
        from paretolens import ParetolensError

        if not isinstance(error, ParetolensError):
            raise
        sys.exit(str(error))


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"paretolens {version('paretolens')}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    if context.invoked_subcommand is None:
        open_dashboard()


@app.command("open")
def open_dashboard(
    source: Annotated[
        list[str] | None,
        Argument(
            metavar="[SOURCE]",
            help="An example's name, a problem file (.toml, .py), a study, a table, or two tables "
            "that belong side by side.",
        ),
    ] = None,
    port: Annotated[
        int | None, Option(min=0, max=65535, help="By default 8050, or the next free port.")
    ] = None,
    host: Annotated[
        str, Option(help="Listen beyond this computer, as with 0.0.0.0; a token is then needed.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    workspace: Annotated[Path | None, Option(help="The folder that keeps new studies.")] = None,
    minimize: _Minimize = None,
    maximize: _Maximize = None,
    limit: _Limit = None,
    scale: _Scale = None,
    sheet: _Sheet = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    separator: _Separator = None,
    header: _Header = None,
) -> None:
    """Open the dashboard: its start page, or the workspace of SOURCE.

    The page asks what a table's columns are, unless --min or --max say so.
    """
    from paretolens.frontend import Reading
    from paretolens_dashboard.cli.table_commands import Asked, open_sources
    from paretolens_dashboard.workspace import Workspace

    reading = Reading(sheet, encoding, separator, decimal, header)
    asked = Asked(minimize or [], maximize or [], limit or [], reading, scale or [])
    studies = Workspace(workspace)
    home = open_sources(studies, source or [], asked)

    from paretolens_dashboard.server.serving import serve

    serve(studies, home, port, open_browser=not no_browser, host=host)


@app.command()
def run(
    problem: Annotated[
        str, Argument(help="An example's name, a problem file (.toml, .py) or a study to carry on.")
    ],
    method: Annotated[str, Option(help="How to search; an unknown name lists them.")] = "auto",
    budget: Annotated[
        int,
        Option(
            parser=_number("evaluations", int),
            metavar="INTEGER",
            help="The most evaluations to spend.",
        ),
    ] = 5000,
    until_settled: Annotated[
        bool, Option("--until-settled", help="Stop early once the front has settled.")
    ] = False,
    seed: Annotated[int | None, Option(help="The same seed gives the same designs.")] = None,
    workers: Annotated[int, Option(help="How many processes evaluate the model.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Evaluate on the Dask cluster at this address.")
    ] = None,
    time_limit: _TimeLimit = None,
    overlap: Annotated[
        bool,
        Option("--overlap", help="With nsga2, never wait for the slowest design of a generation."),
    ] = False,
    start_from: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A related study whose front to try first, or a table of this problem's results.",
        ),
    ] = None,
    front_size: Annotated[
        int | None,
        Option(
            parser=_number("designs", int),
            metavar="INTEGER",
            help="The most designs on the front (100).",
        ),
    ] = None,
    study: Annotated[Path | None, Option(help="Keep every design here, or carry on.")] = None,
    revise: Annotated[
        bool, Option("--revise", help="The problem has changed: keep the study's designs for it.")
    ] = False,
    earlier: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="What a new variable was in the designs so far."),
    ] = None,
    rename: Annotated[
        list[str] | None, Option(metavar="OLD=NEW", help="What has only got another name.")
    ] = None,
    model_changed: Annotated[
        bool | None,
        Option(
            "--model-changed/--same-model",
            help="Whether earlier results become mere hints, or still hold.",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(help="Write the front (.csv, .xlsx, .json) or the report (.html).")
    ] = None,
) -> None:
    """Search without the page. The front goes to standard output as CSV, unless --out is given."""
    from paretolens_dashboard.cli import revising, terminal

    asked = revising.Revising(revise, earlier or [], rename or [], model_changed)
    terminal.check_output(out, study)
    order = terminal.Order(method, budget, seed, workers, time_limit, overlap, until_settled)
    with terminal.only_messages(), terminal.on_cluster(order, scheduler) as order:
        revising.revise(problem, study, asked)
        opened, related = terminal.study_for(problem, study, front_size, start_from)
        ending = terminal.run_with_progress(opened, order, related)
    terminal.deliver_or_rescue(opened, out)
    if isinstance(ending, Exception):
        raise ending
    if ending is not None:
        raise typer.Exit(128 + signal.SIGINT)


@app.command()
def retry(
    problem: Annotated[str, Argument(help="A study, or the model's file together with --study.")],
    study: Annotated[Path | None, Option(help="The study of that model.")] = None,
    design: Annotated[list[int] | None, Option(help="An id; by default, all that failed.")] = None,
    workers: Annotated[int, Option(help="How many processes evaluate the model.")] = 1,
    time_limit: _TimeLimit = None,
) -> None:
    """Evaluate a study's failed designs again."""
    from paretolens_dashboard.cli import terminal

    with terminal.only_messages():
        terminal.retry(problem, study, design or None, workers, time_limit)


@app.command()
def suggest(
    source: Annotated[
        str, Argument(metavar="STUDY", help="A study, or a problem's file together with --study.")
    ],
    count: Annotated[int, Option("-n", "--count", min=0, help="How many new experiments.")] = 4,
    out: Annotated[Path | None, Option(help="Write the lab sheet here (.xlsx, .csv).")] = None,
    study: Annotated[Path | None, Option(help="Keep that problem's experiments here.")] = None,
    seed: Annotated[int | None, Option(help="The same seed gives the same experiments.")] = None,
) -> None:
    """Say which experiments to make next. Without --out, CSV goes to standard output.

    The sheet holds all that are due, so -n 0 writes it again.
    """
    from paretolens_dashboard.cli import experiments

    experiments.suggest(source, study, count, seed, out)


@app.command()
def record(
    study: Annotated[Path, Argument(help="A study file.")],
    table: Annotated[Path, Argument(metavar="SHEET", help="A lab sheet with results in it.")],
    sheet: _Sheet = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    separator: _Separator = None,
    header: _Header = None,
) -> None:
    """Take in the results of experiments. Taking a sheet again changes only what is new in it."""
    from paretolens.frontend import Reading
    from paretolens_dashboard.cli import experiments

    experiments.record(study, table, Reading(sheet, encoding, separator, decimal, header))


@app.command()
def front(
    table: Annotated[
        list[str],
        Argument(metavar="TABLE", help="A table; two that belong side by side; or - for input."),
    ],
    minimize: _Minimize = None,
    maximize: _Maximize = None,
    limit: _Limit = None,
    scale: _Scale = None,
    sheet: _Sheet = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    separator: _Separator = None,
    header: _Header = None,
) -> None:
    """Write the rows of a table that no other row beats, as CSV on standard output."""
    from paretolens.frontend import Reading
    from paretolens_dashboard.cli.table_commands import Asked, write_front

    reading = Reading(sheet, encoding, separator, decimal, header)
    write_front(table, Asked(minimize or [], maximize or [], limit or [], reading, scale or []))


@app.command()
def update(
    study: Annotated[Path, Argument(help="A study that was made from a table.")],
    table: Annotated[
        list[str], Argument(metavar="TABLE", help="Its newer file, two halves, or - for input.")
    ],
    key: Annotated[
        str | None, Option(metavar="COLUMN", help="What tells rows apart; by default, their names.")
    ] = None,
    rename: Annotated[
        list[str] | None, Option(metavar="NEW=OLD", help="A column that has another header now.")
    ] = None,
    preview: Annotated[bool, Option("--preview", help="Only say what would change.")] = False,
    sheet: _Sheet = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    separator: _Separator = None,
    header: _Header = None,
) -> None:
    """Take a newer file of its table into a study. The shortlist, notes and corrections stay."""
    from paretolens.frontend import Reading
    from paretolens_dashboard.cli.table_commands import update_study

    reading = Reading(sheet, encoding, separator, decimal, header)
    update_study(study, table, key, rename or [], reading, preview=preview)


@app.command()
def export(
    study: Annotated[Path, Argument(help="A study file.")],
    out: Annotated[
        Path | None, Option(help="A .csv, .xlsx or .json table, or the .html report.")
    ] = None,
    designs: Annotated[str, Option(help="front, nondominated, shortlist or all.")] = "front",
) -> None:
    """Write a study's designs or its report. Without --out, CSV goes to standard output."""
    from paretolens.frontend import Session
    from paretolens_dashboard.cli import terminal

    terminal.check_output(out, study)
    terminal.deliver(Session.open(study), out, designs)
