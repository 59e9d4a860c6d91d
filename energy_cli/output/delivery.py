"""The files of a command: their names, settled before any work, and their writing."""

import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from energy_cli.basics.files import fitting_stem
from energy_cli.basics.problems import InvalidInput, Problem, UsageError
from energy_cli.output.destination import check_destination, check_folder, refusal
from energy_cli.output.figures import PLACES
from energy_cli.output.formats import format_of, stem_of
from energy_cli.output.loading import read_results
from energy_cli.output.writing import write_results
from energy_cli.reading.names import key, suggestion
from energy_cli.report import write_report

_UNSAFE_IN_NAMES = re.compile(r'[<>:"/\\|?*%\x00-\x1f]')
_REPORT_MARK = b'content="energy-cli'


@dataclass(frozen=True)
class Delivery:
    """`workbook` is set where `results` is in a format that cannot be read back."""

    results: Path
    workbook: Path | None = None
    report: Path | None = None

    def write(self, results: xr.Dataset) -> tuple[dict[str, Path], list[Problem]]:
        """The files written, by their JSON key, and what did not go as planned."""
        whole = self.workbook or self.results
        stored, problems = _keep(results, whole)
        written = {"results": stored}
        # The results are safe by now, so what fails here must not hide where they are.
        if self.workbook:
            try:
                table = write_results(results, self.results)
                written = {"results": table, "workbook": stored}
                problems += _diversion(self.results, table)
            except Exception as failure:
                problems.append(_failed(self.results, failure))
        if self.report:
            try:
                written["report"] = write_report([results], self.report)
            except Exception as failure:
                problems.append(_failed(self.report, failure))
        return written, problems


def plan_delivery(
    source: Path, scenario: str | None, output: Path | None, report: bool, plan: Path | None = None
) -> Delivery:
    """`scenario` is given only where it belongs in the name. `plan` is a second input."""
    if output is None:
        names = [scenario] if scenario else []
        output = default_name(source, names, ".results.xlsx")
        if plan and _is_same(output, plan):
            output = default_name(source, names, ".fixed.results.xlsx")
    whole = output
    if not format_of(output).reads_back:
        whole = _beside(output, stem_of(output).removesuffix(".results"), ".results.xlsx")
    for path in dict.fromkeys([output, whole]):
        for given in filter(None, (source, plan)):
            _check_not_input(path, given)
        check_destination(path)
    page = report_destination([whole], None) if report else None
    return Delivery(output, whole if whole != output else None, page)


def default_name(source: Path, names: Sequence[str], ending: str) -> Path:
    """A folder, as of a PyPSA network, has no ending, and may be given as a dot."""
    source = source.resolve() if source.name in ("", "..") else source
    stem = source.name if source.is_dir() else source.stem
    return _beside(source, ".".join([stem, *map(file_safe, names)]), ending)


def _beside(path: Path, stem: str, ending: str) -> Path:
    return path.with_name(fitting_stem(stem, ending) + ending)


def file_safe(name: str) -> str:
    """Characters that Windows forbids in a file's name are escaped, so names stay distinct."""
    return _UNSAFE_IN_NAMES.sub(lambda match: f"%{ord(match[0]):02X}", name)


def report_destination(results: Sequence[Path], output: Path | None) -> Path:
    if output is None:
        stem = results[0].stem if len(results) == 1 else "comparison"
        output = results[0].parent / f"{fitting_stem(stem, '.html')}.html"
    if output.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"'{output.name}' must end in .html.")
    check_folder(output)
    with suppress(OSError), output.open("rb") as earlier:
        if (head := earlier.read(4096)) and _REPORT_MARK not in head:
            raise refusal(output, "it exists, and is not an earlier report")
    return output


def export_results(
    source: Path, output: Path, variables: Sequence[str]
) -> tuple[Path, list[Problem]]:
    """Stored results in another format, or only some of their variables."""
    try:
        kind = format_of(output)
    except UsageError as error:
        raise UsageError(f"{error} A model can be written as .mps or .lp.") from None
    if variables and not kind.takes_a_selection:
        raise UsageError("--variable works with the endings .csv and .series.xlsx.")
    _check_not_input(output, source)
    check_destination(output)
    results = read_results(source)
    if variables:
        chosen = [_variable(name, results) for name in variables]
        results = results[[*chosen, *(name for name in PLACES if name in results)]]
    written = write_results(results, output)
    return written, _diversion(output, written)


def _variable(asked: str, results: xr.Dataset) -> str:
    known = [str(name) for name, array in results.data_vars.items() if array.dtype.kind == "f"]
    for name in known:
        if key(name) == key(asked):
            return name
    raise UsageError(f"The results have no variable '{asked}'. {suggestion(asked, known)}")


def _check_not_input(path: Path, source: Path) -> None:
    if _is_same(path, source):
        raise refusal(path, "it is the input")


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError):
        return path.samefile(other)
    return False


def _keep(results: xr.Dataset, path: Path) -> tuple[Path, list[Problem]]:
    """A finished solve is not lost, even if its folder has gone or filled up meanwhile."""
    try:
        written = write_results(results, path)
    except Exception as failure:
        for name in (path.name, f"{stem_of(path)}.nc"):
            with suppress(Exception):
                rescued = write_results(results, Path(tempfile.mkdtemp(prefix="energy-")) / name)
                break
        else:
            raise
        remedy = f"The results are in {rescued} instead. Move them to a lasting place."
        return rescued, [replace(_failed(path, failure), remedy=remedy)]
    return written, _diversion(path, written)


def _failed(path: Path, failure: Exception) -> Problem:
    if isinstance(failure, InvalidInput):
        return failure.problems[0]
    return Problem("error", f"Cannot write {path}: {failure!r}.", remedy="Please report this.")


def _diversion(asked: Path, written: Path) -> list[Problem]:
    if written == asked:
        return []
    message = f"{asked} is locked or read-only, so the new results are in {written}."
    return [Problem("warning", message, remedy="Close it in Excel before the next run.")]
