"""The README sheet: what the workbook is, how to use it, and a linked list of its sheets."""

import textwrap
from collections.abc import Collection, Sequence

from xlsxwriter.worksheet import Worksheet

from energy_cli.authoring.draft import Draft, Section
from energy_cli.authoring.tables import Table
from energy_cli.authoring.topics import TOPICS
from energy_cli.basics.sheets import MUTED, Styles

LABEL_WIDTH, TEXT_WIDTH, LINE_HEIGHT = 28, 96, 15

RULES = Section(
    "Good to know",
    [
        ("Defaults", "A missing sheet or row means the default, which stands above each table."),
        (
            "Years",
            "The years on a parameter sheet need not be modelled years: add or rename year "
            "columns as you like. Values are interpolated between filled years, and held before "
            "the first and after the last.",
        ),
        ("No limit", "Type inf."),
        (
            "Scenarios",
            "Name one on the sheet scenarios. Then, on any sheet, add a row with the changed "
            "value and that name under scenario. Run it with: energy run FILE --scenario NAME",
        ),
        (
            "Your own work",
            "Formulas are fine. The columns note, source and description are yours, and so are "
            "this sheet and any whose name starts with _.",
        ),
    ],
)


def write_readme(
    sheet: Worksheet,
    styles: Styles,
    draft: Draft,
    tables: Sequence[Table],
    hidden: Collection[str],
) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, LABEL_WIDTH)
    sheet.set_column(1, 1, TEXT_WIDTH)
    sheet.write(0, 0, draft.title or "Energy scenario", styles.title)
    row = 2
    for section in (*draft.readme, RULES):
        sheet.write(row, 0, section.heading, styles.heading)
        for line in section.lines:
            row += 1
            _write_line(sheet, styles, row, line)
        row += 2
    sheet.write(row, 0, "The sheets", styles.heading)
    how = "Grey ones are hidden. To show one, right-click any tab, and choose Unhide or Show Sheet."
    sheet.write(row, 1, how, styles(bold=True))
    summaries = {table.sheet: table.notes[0] for table in tables}
    for topic in TOPICS:
        row += 1
        band = styles(bold=True, font_color="white", bg_color=topic.color)
        sheet.write_row(row, 0, [topic.heading, ""], band)
        for name in topic.sheets:
            row += 1
            color = MUTED if name in hidden else "#0B5CAD"
            link = styles(font_color=color, underline=1, indent=1)
            sheet.write_url(row, 0, f"internal:'{name}'!A1", link, name)
            sheet.write(row, 1, summaries[name], styles.note if name in hidden else None)


def _write_line(sheet: Worksheet, styles: Styles, row: int, line: str | tuple[str, str]) -> None:
    if isinstance(line, str):
        sheet.merge_range(row, 0, row, 1, "", styles.wrapped)
        sheet.write(row, 0, line, styles.wrapped)
        height = len(textwrap.wrap(line, LABEL_WIDTH + TEXT_WIDTH))
    else:
        label, text = line
        sheet.write(row, 0, label, styles(bold=True, text_wrap=True, valign="top"))
        sheet.write(row, 1, text, styles.wrapped)
        height = max(len(textwrap.wrap(label, LABEL_WIDTH)), len(textwrap.wrap(text, TEXT_WIDTH)))
    sheet.set_row(row, LINE_HEIGHT * height + 3)  # Excel does not fit merged cells by itself
