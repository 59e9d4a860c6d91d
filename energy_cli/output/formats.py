"""The formats that results can be written in, by the ending of the file's name."""

from enum import Enum
from pathlib import Path

from energy_cli.basics.problems import UsageError


class Format(Enum):
    """Longer endings come first, as the first that matches counts."""

    IAMC_CSV = ".iamc.csv"
    IAMC_XLSX = ".iamc.xlsx"
    SERIES = ".series.xlsx"
    WORKBOOK = ".xlsx"
    NETCDF = ".nc"
    CSV = ".csv"

    @property
    def reads_back(self) -> bool:
        """Whether `read_results` gets everything back from it."""
        return self in (Format.WORKBOOK, Format.NETCDF)

    @property
    def takes_a_selection(self) -> bool:
        return self in (Format.CSV, Format.SERIES)


def format_of(path: Path) -> Format:
    for candidate in Format:
        if path.name.lower().endswith(candidate.value):
            return candidate
    endings = ", ".join(candidate.value for candidate in reversed(Format))
    raise UsageError(f"'{path.name}' has no known ending. Results can be written as {endings}.")


def stem_of(path: Path) -> str:
    """The name without its whole ending."""
    return path.name[: -len(format_of(path).value)]
