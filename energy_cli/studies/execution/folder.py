"""A study's folder. The files of finished runs are all the record that resuming needs."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from energy_cli.basics.files import NotWritable, atomic_write
from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.output import read_results
from energy_cli.output.delivery import report_destination
from energy_cli.output.destination import check_destination, check_folder, is_free, refusal
from energy_cli.output.label import read_label
from energy_cli.results.certainty import is_finished
from energy_cli.studies.execution.jobs import Run
from energy_cli.studies.execution.orders import Answer, Order

COMPARISON = "comparison"
_RESULTS, _FAILURE = ".results.xlsx", ".failed.json"
_LOCK = ".study.lock"
_LONGEST_NAME = 80
_MOST_NAMES = 20
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


@contextmanager
def claimed(path: Path) -> Iterator["Folder"]:
    """For one study at a time. The system frees the lock when its process ends, however it ends."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(path / _LOCK, timeout=0).acquire()
    except Timeout:
        remedy = "Wait until it has ended, or give another --output."
        raise refusal(path, "another study is writing there", remedy) from None
    except OSError as error:
        reason = "it is a file" if path.is_file() else error.strerror or str(error)
        raise refusal(path, reason, "Give a folder that may be written as --output.") from None
    with lock:
        yield Folder(path)


class Folder:
    def __init__(self, path: Path) -> None:
        """Refuses now what would otherwise fail after all the solves."""
        self.path = path
        self.workbook = path / f"{COMPARISON}.xlsx"
        check_folder(self.workbook)
        with suppress(PermissionError):
            if not _holds_no_other(self.workbook):
                raise refusal(self.workbook, "it exists, and is not an earlier comparison")
        self.report = report_destination([], path / "report.html")
        self._labels: dict[str, str] = {}

    def file_name(self, label: str) -> str:
        """From the label and not the run's number, so that adding runs renames none."""
        stem = label.replace("*=", " x").replace("*", "all")
        stem = re.sub(r"[^\w.+-]+", "_", stem).strip("_.-")
        is_plain = 0 < len(stem.encode()) <= _LONGEST_NAME and not _RESERVED_ON_WINDOWS.match(stem)
        if not is_plain or self._labels.setdefault(stem.casefold(), label) != label:
            start = stem.encode()[: _LONGEST_NAME - 9].decode(errors="ignore").replace(".", "_")
            stem = f"{start}_{hashlib.sha256(label.encode()).hexdigest()[:8]}"
        return stem + _RESULTS

    def earlier(self, order: Order) -> Run | None:
        """The run, if it was finished before with these inputs. A stopped one was not."""
        path, job = self.path / order.file_name, order.job
        with suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads(_failure_file(path).read_text("utf-8"))
            if record["key"] == _failure_key(order) and record["status"] != "stopped":
                problems = tuple(map(Problem.from_json, record["problems"]))
                return Run(job.label, job.scenario.name, record["status"], problems, reused=True)
        for candidate in filter(Path.exists, _names(path)):
            with suppress(InvalidInput):
                results = read_results(candidate)
                if results.attrs.get("run_key") == order.key and is_finished(results):
                    return replace(Run.of(job.label, results), path=candidate, reused=True)
        check_destination(path)
        return None

    def keep(self, order: Order, answer: Answer) -> Run:
        """Whatever an earlier study left under this name goes, lest it be taken for this run's."""
        path, run = self.path / order.file_name, answer.run
        if not answer.files:
            return self.keep_failure(run, _failure_key(order))
        outdated = _side_files(path)
        for name in answer.files.keys() - {path.name}:
            _write(self.path / name, answer.files[name])
        content = answer.files[path.name]
        written, problems = _unlocked(path, is_free, lambda target: _write(target, content))
        if written == path:
            _remove([side for side in outdated if side.name not in answer.files])
        _remove([_failure_file(path)])
        return replace(run, path=written, problems=(*run.problems, *problems))

    def keep_failure(self, run: Run, key: str = "") -> Run:
        path = self.path / self.file_name(run.label)
        _write(_failure_file(path), json.dumps(run.to_json() | {"key": key}, indent=2).encode())
        _remove([path, *_side_files(path)] if is_free(path) else [])
        return run

    def write_workbook(self, write: Callable[[Path], None]) -> tuple[Path, list[Problem]]:
        return _unlocked(self.workbook, _holds_no_other, write)


def _holds_no_other(workbook: Path) -> bool:
    return not workbook.exists() or read_label(workbook)[0].get("ending") == COMPARISON


def _unlocked(
    path: Path, may_replace: Callable[[Path], bool], write: Callable[[Path], None]
) -> tuple[Path, list[Problem]]:
    """Write to `path` or, while Excel has that open, to a numbered name beside it."""
    for candidate in _names(path):
        with suppress(NotWritable, PermissionError):
            if may_replace(candidate):
                write(candidate)
                message = f"{path} is locked or read-only, so its new content is in {candidate}."
                locked = Problem("warning", message, remedy="Close it in Excel before a study.")
                return candidate, [] if candidate == path else [locked]
    raise refusal(path, "it is locked, and so are the numbered names beside it")


def _names(path: Path) -> list[Path]:
    return [path, *(path.with_stem(f"{path.stem}-{n}") for n in range(2, _MOST_NAMES + 1))]


def _side_files(workbook: Path) -> list[Path]:
    return list(workbook.parent.glob(f"{workbook.stem}.{'[0-9a-f]' * 8}.nc"))


def _failure_file(workbook: Path) -> Path:
    return workbook.with_name(workbook.name.removesuffix(_RESULTS) + _FAILURE)


def _failure_key(order: Order) -> str:
    """Its messages point at cells, so they are out of date once rows have moved."""
    cells = repr(order.job.scenario.sources.cells)
    return hashlib.sha256((order.key + cells).encode()).hexdigest()


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)


def _remove(paths: list[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
