"""The two files of a business case: their names, settled before any work, and their writing."""

from dataclasses import dataclass, replace
from pathlib import Path

from energy_cli.basics.problems import InvalidInput, Problem, UsageError
from energy_cli.output.delivery import report_destination
from energy_cli.output.destination import check_folder, refusal
from energy_cli.output.label import read_label
from energy_cli.report.html import write_page
from energy_cli.studies.appraisal.case import Appraisal
from energy_cli.studies.appraisal.page import client_page
from energy_cli.studies.appraisal.workbook import ENDING, is_untouched, write_workbook


@dataclass(frozen=True)
class Files:
    workbook: Path
    page: Path

    @classmethod
    def at(cls, output: Path) -> "Files":
        """`output` names either file, or a folder for both."""
        if output.is_dir() or not output.suffix:
            try:
                output.mkdir(exist_ok=True)
            except OSError as error:
                raise refusal(output, error.strerror or str(error)) from None
            output = output / "appraisal.xlsx"
        if output.suffix.lower() not in (".xlsx", ".html"):
            raise UsageError(
                f"--output '{output.name}' must end in .xlsx or .html, or be a folder."
            )
        workbook = output.with_suffix(".xlsx")
        check_folder(workbook)
        if workbook.exists() and workbook.stat().st_size:
            if read_label(workbook)[0].get("ending") != ENDING:
                raise refusal(workbook, "it exists, and is not an earlier business case")
            if not is_untouched(workbook):
                remedy = "Rename it, so that your work is kept, or give another --output."
                raise refusal(workbook, "it has been saved since it was written", remedy)
        return cls(workbook, report_destination([workbook], output.with_suffix(".html")))

    def write(self, case: Appraisal) -> Appraisal:
        """A file that fails loses neither the figures nor the other file."""
        files, problems = {}, list[Problem]()
        for role, path, write in (
            ("workbook", self.workbook, lambda: write_workbook(case, self.workbook)),
            ("report", self.page, lambda: write_page(client_page(case), self.page)),
        ):
            try:
                write()
                files[role] = path
            except InvalidInput as failure:
                problems += failure.problems
        return replace(case, files=files, problems=[*case.problems, *problems])
