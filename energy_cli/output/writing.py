"""Write results in the format that the file's ending names."""

from collections.abc import Callable, Iterator
from pathlib import Path

import xarray as xr

from energy_cli.basics.files import NotWritable, fitting_stem
from energy_cli.basics.problems import UsageError
from energy_cli.output import iamc, netcdf, tidy
from energy_cli.output.destination import check_destination, is_free, refusal
from energy_cli.output.figures import is_whole
from energy_cli.output.formats import Format, format_of, stem_of
from energy_cli.output.workbook import write_workbook
from energy_cli.output.workbook.series import write_series_workbook

_WRITERS: dict[Format, Callable[[xr.Dataset, Path], None]] = {
    Format.WORKBOOK: write_workbook,
    Format.SERIES: write_series_workbook,
    Format.NETCDF: netcdf.write_netcdf,
    Format.CSV: tidy.write_csv,
    Format.IAMC_CSV: iamc.write_csv,
    Format.IAMC_XLSX: iamc.write_xlsx,
}
_MOST_NAMES = 20


def write_results(results: xr.Dataset, path: Path) -> Path:
    """Return the path written: `path`, or if that file is locked, a numbered one beside it."""
    kind = format_of(path)
    if not kind.takes_a_selection and not is_whole(results):
        raise UsageError("A selection of variables can be written only as .csv or .series.xlsx.")
    check_destination(path)
    # A file's name may hold bytes that are no text in any encoding.
    texts = {
        k: v.encode(errors="replace").decode() for k, v in results.attrs.items() if type(v) is str
    }
    results = results.assign_attrs(texts)
    for candidate in filter(is_free, _names(path)):
        try:
            _WRITERS[kind](results, candidate)
        except NotWritable:
            if not candidate.exists():  # then it is not this file that is locked
                raise
        else:
            return candidate
    raise refusal(path, "it is locked, and so are the numbered names beside it")


def _names(path: Path) -> Iterator[Path]:
    yield path
    stem = stem_of(path)
    for number in range(2, _MOST_NAMES + 1):
        ending = f"-{number}{path.name[len(stem) :]}"
        yield path.with_name(fitting_stem(stem, ending) + ending)
