"""The business case as a workbook whose cash flow is live formulas, stored with their values."""

import math
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from energy_cli.basics.sheets import PALE, Styles, new_workbook, text_width
from energy_cli.basics.wording import titled
from energy_cli.output.label import add_label
from energy_cli.output.workbook.analysis import add_notes
from energy_cli.output.workbook.grid import ANSWER, INPUT, Page, number_format
from energy_cli.studies.appraisal.case import SWING, Appraisal
from energy_cli.studies.appraisal.cash_flow import RUNNING, Array, Investment, rates_of_return
from energy_cli.studies.appraisal.wording import investment_label, other_name, title_of

ENDING = ".appraisal.xlsx"
_RATE, _ON_CAPITAL, _ON_SAVINGS = "$B$5", "$B$6", "$B$7"
_HEADER = 8
_TYPED = {"font_color": "#0000FF", "bg_color": "#FFF9E5"}
_OWN_ROWS = ("Grants (type them here, above 0)", "Tax and other costs (below 0)")
_BASIS = "basis"
_OUR_BUILD = b'rupBuild="4505"'
"""XlsxWriter signs its files as this build of Excel 2007."""


def write_workbook(case: Appraisal, path: Path) -> None:
    with new_workbook(path) as (book, styles):
        page = Page(book, styles, {})
        cash, basis = page.sheet("cash_flow", "", ANSWER), page.sheet(_BASIS, "", INPUT)
        _CashSheet(cash, styles, case, _Basis(basis, styles, case)).write()
        add_notes(page, case.problems)
        add_label(book, ENDING)


def is_untouched(path: Path) -> bool:
    """It is meant to be worked on. A program that saves it puts its own build in place of ours."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _OUR_BUILD in archive.read("xl/workbook.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


class _Basis:
    """The sheet with what the two solves found. It knows the cell of each figure."""

    def __init__(self, sheet: Worksheet, styles: Styles, case: Appraisal) -> None:
        flow, money = case.flow, case.scenario.units.label("money")
        self.rows: dict[object, int] = {}
        digits = number_format([*flow.before.values(), *flow.after.values()] or [0], zero="0")
        typed = styles(num_format=digits, **_TYPED)
        sheet.hide_gridlines(2)
        sheet.write(0, 0, "What the cash flow rests on", styles.title)
        sheet.write(
            1, 0, "The blue figures come from the two plans. You may change them.", styles.note
        )
        row = 3
        for side, title, costs in (
            ("before", f"Running costs, {other_name(case)}", flow.before),
            ("after", "Running costs, with the plan", flow.after),
        ):
            sheet.write(row, 0, titled(title, f"{money} a year"), styles.header)
            sheet.write_row(row, 1, flow.years, styles.header_right)
            for kind, by_year in costs.items():
                self.rows[side, kind] = row = row + 1
                sheet.write(row, 0, RUNNING[kind])
                sheet.write_row(row, 1, by_year, typed)
            row += 2
        sheet.write(row, 0, "Investments", styles.header)
        sheet.write_row(
            row,
            1,
            [titled("Price", money), "Life (years)", "Years left", "Worth left"],
            styles.header_right,
        )
        for each in flow.investments:
            self.rows[each] = row = row + 1
            sheet.write(row, 0, investment_label(case, each))
            sheet.write(row, 1, each.amount, typed)
            sheet.write_row(
                row, 2, [each.lifetime, each.life_left(flow.horizon)], styles(align="right")
            )
            price, life, left = (xl_rowcol_to_cell(row, column) for column in (1, 2, 3))
            rate = f"cash_flow!{_RATE}"
            share = f"*PV({rate},{left},-1)/PV({rate},{life},-1)" * math.isfinite(each.lifetime)
            worth = abs(each.residual(flow.rate, flow.horizon))
            sheet.write_formula(row, 4, f"={price}{share}", styles(num_format=digits), worth)
        sheet.set_column(0, 0, 58)
        sheet.set_column(1, max(len(flow.years), 4), 16)

    def cell(self, what: object, column: int) -> str:
        return f"{_BASIS}!{xl_rowcol_to_cell(self.rows[what], column, True, True)}"


class _CashSheet:
    """A column for each time from 0, after that of the labels. `row` is the last one written."""

    def __init__(self, sheet: Worksheet, styles: Styles, case: Appraisal, basis: _Basis) -> None:
        self.sheet, self.styles, self.case, self.basis = sheet, styles, case, basis
        self.flow, self.row = case.flow, _HEADER + 1
        self.times = range(case.flow.horizon + 1)
        self.digits = number_format(case.flow.savings[1:2] / 10 if case.saving else case.flow.cash)
        self.labels: list[str] = []

    def write(self) -> None:
        flow = self.flow
        self._head()
        self._heading("Running costs saved, at the end of each year")
        first = self.row + 1
        for kind in flow.before:
            self._line(
                RUNNING[kind], (self._saved(kind, time) for time in self.times), flow.saved(kind)
            )
        savings = self._sum("Savings", first, flow.savings)
        self._heading("Investments, at the start of the year that follows")
        first = self.row + 1
        for each in flow.investments:
            paid = each.payments(flow.rate, flow.horizon)
            self._line(
                investment_label(self.case, each), (self._paid(each, t) for t in self.times), paid
            )
        left = np.append(np.zeros(flow.horizon), flow.residual)
        self._line("Worth left at the end", [*[""] * flow.horizon, self._residual()], left)
        capital = self._sum("Investments", first, flow.capital)
        self._heading("Your own rows. Insert more between these two.")
        first = self.row + 1
        for label in _OWN_ROWS:
            self._line(label, [""] * len(self.times), 0 * left, **_TYPED)
        own = self._sum("Your own", first, 0 * left)
        self.row += 1
        formulas = ("+".join(_at(row, t) for row in (savings, capital, own)) for t in self.times)
        cash = self._line("Net cash", formulas, flow.cash, bold=True, top=1, bg_color=PALE)
        summed = self._running_sum("Summed cash", cash, flow.cash)
        formulas = (f"{_at(cash, t)}/(1+{_RATE})^{_at(_HEADER, t)}" for t in self.times)
        discounted = self._line("Discounted cash", formulas, flow.discounted(flow.cash))
        self._running_sum("Summed discounted cash", discounted, flow.discounted(flow.cash))
        self._figures(cash, summed, discounted, {"plant costs": capital, "savings are": savings})
        self.sheet.set_column(0, 0, text_width(self.labels, least=46, most=70))
        self.sheet.set_column(1, len(self.times), text_width([f"{-abs(flow.cash).sum():,.0f}"], 12))

    def _head(self) -> None:
        sheet, styles, flow = self.sheet, self.styles, self.flow
        sheet.hide_gridlines(2)
        sheet.write(0, 0, title_of(self.case), styles.title)
        money = self.case.scenario.units.label("money")
        sheet.write(
            1,
            0,
            f"The plan's cash against {other_name(self.case)}, in {money}. Above 0 is a gain.",
            styles.note,
        )
        sheet.write(
            2,
            0,
            "Change the blue cells, and all else follows. The plant stays as it is.",
            styles.note,
        )
        for row, (label, value) in enumerate(
            [("Discount rate", flow.rate), ("Investments count at", 1), ("Savings count at", 1)], 4
        ):
            sheet.write(row, 0, label)
            sheet.write(row, 1, value, styles(num_format="0.0%", **_TYPED))
        sheet.write(_HEADER, 0, "Years from the start", styles.header)
        sheet.write_row(_HEADER, 1, self.times, styles.header_right)
        ends = ["start", *(flow.years[0] + time for time in range(flow.horizon))]
        sheet.write(_HEADER + 1, 0, "End of the year", styles.header)
        sheet.write_row(_HEADER + 1, 1, ends, styles.header_right)
        sheet.freeze_panes(0, 1)
        sheet.repeat_columns(0)

    def _heading(self, text: str) -> None:
        self.row += 2
        self.sheet.write(self.row, 0, text, self.styles.heading)

    def _line(self, label: str, formulas: Iterable[str], values: Array, **looks: Any) -> int:
        self.row += 1
        self.labels.append(label)
        self.sheet.write(self.row, 0, label, self.styles(**looks) if "bold" in looks else None)
        style = self.styles(num_format=self.digits, align="right", **looks)
        for column, (formula, value) in enumerate(zip(formulas, values.tolist(), strict=True), 1):
            if formula:
                self.sheet.write_formula(self.row, column, f"={formula}", style, value + 0.0)
            else:
                self.sheet.write_blank(self.row, column, None, style)
        return self.row

    def _sum(self, label: str, first: int, values: Array) -> int:
        """From the heading on, so that a row inserted anywhere below it counts."""
        formulas = [f"SUM({xl_range(first - 1, t + 1, self.row, t + 1)})" for t in self.times]
        return self._line(label, formulas, values, bold=True, top=1)

    def _running_sum(self, label: str, row: int, values: Array) -> int:
        start = xl_rowcol_to_cell(row, 1, col_abs=True)
        return self._line(
            label, (f"SUM({start}:{_at(row, t)})" for t in self.times), values.cumsum()
        )

    def _saved(self, kind: str, time: int) -> str:
        if not time:
            return ""
        column = 1 + int(self.flow.runs_as[time - 1])
        before, after = (self.basis.cell((side, kind), column) for side in ("before", "after"))
        return f"({before}-{after})*{_ON_SAVINGS}"

    def _paid(self, each: Investment, time: int) -> str:
        waits = [at - time for at in each.purchases if math.floor(at + 1e-9) == time]
        if not waits:
            return ""
        factors = "+".join(f"(1+{_RATE})^-{wait:.12g}" if wait > 1e-9 else "1" for wait in waits)
        price = f"{'-' * (each.sign < 0)}{self.basis.cell(each, 1)}*{_ON_CAPITAL}"
        return price if factors == "1" else f"{price}*({factors})"

    def _residual(self) -> str:
        """Excel takes no formula of any length, so the rows of the basis are summed as ranges."""
        parts = []
        for sign, chosen in (("+", False), ("-", True)):
            own = [each for each in self.flow.investments if each.is_avoided == chosen]
            if own:
                first, last = (self.basis.cell(each, 4) for each in (own[0], own[-1]))
                parts.append(f"{sign}SUM({first}:{last.partition('!')[2]})")
        return f"({''.join(parts).removeprefix('+')})*{_ON_CAPITAL}" if parts else ""

    def _figures(self, cash: int, summed: int, discounted: int, parts: dict[str, int]) -> None:
        case, flow, last = self.case, self.flow, self.flow.horizon

        def npv(row: int) -> str:
            return f"{_at(row, 0)}+NPV({_RATE},{_at(row, 1)}:{_at(row, last)})"

        def figure(
            label: str, formula: str, value: float | str | None, digits: str, words: str = ""
        ) -> str:
            self.row += 1
            self.sheet.write(self.row, 0, label, self.styles(bold=True))
            style = self.styles(bold=True, num_format=digits, align="right", bg_color=PALE)
            self.sheet.write_formula(
                self.row, 1, f"={formula}", style, words if value is None else value
            )
            return xl_rowcol_to_cell(self.row, 1, True, True)

        self._heading("The result")
        crossings = self.row + 13
        worth = figure("NPV", npv(cash), flow.npv, self.digits)
        rates = rates_of_return(case.cash)
        search = f"IRR({_at(cash, 0)}:{_at(cash, last)},{rates[-1] if rates else 0.1:.4f})"
        if len(rates) > 1:
            figure("IRR", '"several"', None, "0.0%", "several")
        else:
            figure("IRR", f'IFERROR({search},"none")', case.irr, "0.0%", "none")
        for place, (label, row, years) in enumerate(
            [
                ("Payback", summed, case.payback),
                ("Discounted payback", summed + 2, case.discounted_payback),
            ]
        ):
            crossed = f"MAX({_at(crossings + place, 0)}:{_at(crossings + place, last)})"
            formula = f'IF({_at(row, last)}>{self._rounding()},{crossed},"never")'
            figure(f"{label} (years)", formula, years, "0.0", "never")
        self._heading("How firm the NPV is")
        for (words, row), values in zip(parts.items(), (flow.capital, flow.savings), strict=True):
            for sign, direction in ((1, "more"), (-1, "less")):
                value = flow.npv + sign * SWING * float(flow.discounted(values).sum())
                formula = f"{worth}{sign * SWING:+g}*({npv(row)})"
                figure(f"If the {words} {100 * SWING:g} % {direction}", formula, value, self.digits)
        self._heading("When the summed cash rises above 0, for the payback")
        assert self.row + 1 == crossings
        for label, row, values in (
            ("Plain", cash, flow.cash),
            ("Discounted", discounted, flow.discounted(flow.cash)),
        ):
            self._crossings(label, row, values)

    def _rounding(self) -> str:
        return f"{2 * abs(self.flow.cash).sum():.3g}" if self.case.is_the_same else "0"

    def _crossings(self, label: str, row: int, values: Array) -> None:
        """`row` holds the cash, and the one below it its running sum."""
        summed, formulas, found = values.cumsum(), [""], np.zeros(len(values))
        for t in self.times[1:]:
            before, after = _at(row + 1, t - 1), _at(row + 1, t)
            time = f"{_at(_HEADER, t - 1)}-{before}/{_at(row, t)}"
            formulas.append(f"IF(AND({before}<0,{after}>=0),{time},0)")
            if summed[t - 1] < 0 <= summed[t]:
                found[t] = t - 1 - summed[t - 1] / values[t]
        self.digits = '0.0;;"\N{EN DASH}"'
        self._line(label, formulas, found)


def _at(row: int, time: int) -> str:
    return xl_rowcol_to_cell(row, time + 1)
