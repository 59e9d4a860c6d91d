"""One self-contained HTML page of results. Importing this package loads nothing heavy."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from energy_cli.basics.problems import UsageError

if TYPE_CHECKING:
    import xarray as xr

    from energy_cli.report.blocks import Section


def write_report(results: Sequence[xr.Dataset], path: Path) -> Path:
    """The report of one plan, or the comparison of several with the first."""
    if not results:
        raise UsageError("A report needs the results of at least one run.")
    if len(results) > 1:
        return write_comparison(results, path)

    from energy_cli.report.html import write_page
    from energy_cli.report.single import single_page

    return write_page(single_page(results[0]), path)


def write_comparison(
    results: Sequence[xr.Dataset],
    path: Path,
    *,
    title: str = "",
    labels: Sequence[str] | None = None,
    sections: Sequence[Section] = (),
) -> Path:
    """Any number of runs, after a study's own `sections`. Their `annual_part` is enough."""
    from energy_cli.report.comparison import comparison_page
    from energy_cli.report.html import write_page

    return write_page(comparison_page(results, title, labels, sections), path)
