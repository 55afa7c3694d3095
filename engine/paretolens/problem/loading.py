"""Find a problem by an example's name, a formula file or a Python file."""

import codecs
import os
import runpy
import sys
import traceback
from pathlib import Path

from paretolens.errors import ParetolensError, suggestion
from paretolens.problem.examples import example_files, find_example
from paretolens.problem.problem import Problem

SUFFIXES = (".toml", ".py")


def load_problem(source: str | os.PathLike[str]) -> Problem:
    """Load an example by name, a .toml formula file, or a .py file that defines `problem`."""
    path = locate(source)
    if path.suffix.lower() == ".py":
        return _python_problem(path)
    from paretolens.problem.formula_file import parse_formula_file  # pydantic is slow to import

    return parse_formula_file(_read(path), str(path))


def locate(source: str | os.PathLike[str]) -> Path:
    """Return the problem file that `source` stands for."""
    path = Path(source).expanduser()
    if os.path.isfile(path) and path.suffix.lower() in SUFFIXES:  # noqa: PTH113 (never raises)
        return path
    if example := find_example(str(source)):
        return example
    if os.path.exists(path):  # noqa: PTH110
        raise ParetolensError(f"{path} is not a problem file, which ends in .toml or .py.")
    if path.suffix or len(path.parts) > 1:
        raise missing_file(path)
    raise ParetolensError(
        f"There is no example {str(source)!r}{suggestion(source, example_files())}"
    )


def missing_file(path: Path) -> ParetolensError:
    """Say that `path` does not exist, and suggest a neighbour of the same kind."""
    neighbours = [file.name for file in path.parent.glob(f"*{path.suffix}")] if path.suffix else []
    return ParetolensError(f"There is no file {path}{suggestion(path.name, sorted(neighbours))}")


def _read(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ParetolensError(f"{path} cannot be read: {error.strerror}.") from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ParetolensError(f"{path}, line {line}: save the file as UTF-8 text.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _python_problem(path: Path) -> Problem:
    file = path.resolve()
    if str(file.parent) not in sys.path:
        sys.path.insert(0, str(file.parent))  # stays, since the model may import when it is called
    try:
        names = runpy.run_path(str(file), run_name="paretolens_model")
    except (Exception, SystemExit) as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)
        ]
        where = f"{path}, line {lines[-1]}" if lines else str(path)
        kind = "" if isinstance(error, ParetolensError) else f"{type(error).__name__}: "
        raise ParetolensError(f"{where}: {kind}{error}") from error
    problem = names.get("problem")
    if not isinstance(problem, Problem):
        raise ParetolensError(f"{path} must define a variable `problem` that is a Problem.")
    return problem
