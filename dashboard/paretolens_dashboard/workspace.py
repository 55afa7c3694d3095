"""The folder of studies that the page can open, each known by a key in its address."""

import hashlib
import itertools
import json
import re
import threading
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from paretolens import ParetolensError, Problem, load_problem
from paretolens.problem.description import difference
from paretolens.problem.examples import example_files
from paretolens.problem.loading import locate
from paretolens.study.exporting import write
from paretolens_dashboard.open_study import SUFFIX, OpenStudy, is_study_file

_ELSEWHERE = "opened-elsewhere.json"  # {key: path} of studies that were named on the command line


class Workspace:
    """A key is only ever looked up, never joined to a path, so no address reaches another file."""

    def __init__(self, folder: Path | None = None) -> None:
        default = platformdirs.user_data_path("paretolens") / "studies"
        self.folder = (folder or default).expanduser().absolute()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ParetolensError(
                f"{self.folder} cannot be a workspace: {error.strerror}."
            ) from None
        self._open: dict[str, OpenStudy] = {}
        self._lock = threading.RLock()

    def get(self, key: str) -> OpenStudy:
        with self._lock:
            if key not in self._open:
                if (path := self.files().get(key)) is None:
                    raise ParetolensError(f"There is no study {key!r} in this workspace.")
                self._open[key] = OpenStudy.open(path)
            return self._open[key]

    def files(self) -> dict[str, Path]:
        """Return every study's file by key, the last changed first."""
        found = {key: Path(path) for key, path in self._elsewhere().items()}
        found |= {path.stem: path for path in self.folder.glob(f"*{SUFFIX}")}
        times = {key: path.stat().st_mtime for key, path in found.items() if path.is_file()}
        return {key: found[key] for key in sorted(times, key=lambda key: -times[key])}

    def readable(self) -> Iterator[tuple[str, OpenStudy]]:
        """Yield the studies that open, the last changed first, without keeping them open."""
        for key, path in self.files().items():
            try:
                yield key, self._open.get(key) or OpenStudy.open(path)
            except ParetolensError:
                continue

    def new_example(self, name: str) -> str:
        file = example_files()[name]
        return self._create(file, load_problem(file))

    def open_source(self, source: str) -> str:
        """Return the key for a study file, or for the latest study of an unchanged problem."""
        if is_study_file(source):
            return self._link(Path(source).expanduser().resolve())
        file = locate(source)
        problem, origin = load_problem(file), _origin(file)
        same = (
            key
            for key, study in self.readable()
            if study.store.get("origin") == origin and not difference(study.problem, problem)
        )
        key = next(same, None) or self._create(file, problem)
        if file.suffix.lower() == ".py":
            self.get(key).model_file = file.resolve()
        return key

    def close(self) -> None:
        for study in list(self._open.values()):
            study.end_processes()

    def _create(self, file: Path, problem: Problem) -> str:
        stem = _slug(file.stem)
        with self._lock:
            keys = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
            key = next(key for key in keys if not (self.folder / f"{key}{SUFFIX}").exists())
            self._open.pop(key, None)  # an earlier study of this name has been deleted
            OpenStudy(problem, self.folder / f"{key}{SUFFIX}").store.put("origin", _origin(file))
        return key

    def _link(self, path: Path) -> str:
        OpenStudy.open(path)
        if path.parent == self.folder.resolve() and path.suffix == SUFFIX:
            return path.stem
        key = f"{_slug(path.stem)}-{_digest(path)[:6]}"
        write(self.folder / _ELSEWHERE, json.dumps(self._elsewhere() | {key: str(path)}).encode())
        return key

    def _elsewhere(self) -> dict[str, str]:
        try:
            return dict(json.loads((self.folder / _ELSEWHERE).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}


def is_example(study: OpenStudy) -> bool:
    return study.store.get("origin") in example_files()


def _origin(file: Path) -> str:
    """Identify a problem's source. A path is hashed, since study files get sent to colleagues."""
    return file.stem if file in example_files().values() else _digest(file.resolve())


def _digest(path: Path) -> str:
    return hashlib.sha256(bytes(path)).hexdigest()[:16]


def _slug(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-").lower() or "study"
