"""The comparison workbook and the report page of a study."""

from dataclasses import replace

from energy_cli.basics.problems import Problem
from energy_cli.report import write_comparison
from energy_cli.report.blocks import Section, Table
from energy_cli.results.certainty import too_close
from energy_cli.studies.comparison.workbook import write_workbook
from energy_cli.studies.execution.folder import Folder
from energy_cli.studies.study import Study


def publish(study: Study, folder: Folder) -> Study:
    """Write both, and return the study with their paths."""
    if close := too_close({run.label: run.annual for run in study.runs if run.annual is not None}):
        doubt = Problem("warning", close, remedy="Do not rank these plans by their cost.")
        study = replace(study, problems=[*study.problems, doubt])
    workbook, problems = folder.write_workbook(lambda path: write_workbook(study, path))
    planned = {run.label: run.annual for run in study.runs if run.annual is not None}
    report = write_comparison(
        list(planned.values()),
        folder.report,
        title=study.title,
        labels=list(planned),
        sections=_sections(study),
    )
    files = {"workbook": workbook, "report": report}
    return replace(study, files=files, problems=[*study.problems, *problems])


def _sections(study: Study) -> list[Section]:
    sections = []
    if finding := study.finding:
        sections.append(Section(finding.sheet.capitalize(), [*finding.charts, finding.table]))
    rows = [
        [run.label, run.status, " ".join(str(p) for p in run.problems if p.severity == "error")]
        for run in study.runs
        if run.annual is None
    ]
    rows += [["All", problem.severity, str(problem)] for problem in study.problems]
    if rows:
        title = "Runs without a plan, and remarks on the study"
        table = Table(title, ["Run", "Status", "Why"], rows, text_columns=3)
        sections.append(Section("To check", [table]))
    return sections
