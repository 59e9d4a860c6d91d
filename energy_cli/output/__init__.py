"""Results as files: the workbook and NetCDF, which read back whole, and tables for other tools."""

from energy_cli.output.loading import read_results
from energy_cli.output.writing import write_results

__all__ = ["read_results", "write_results"]
