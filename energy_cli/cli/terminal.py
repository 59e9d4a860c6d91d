"""Lines on the terminal. Results go to standard output, all else to standard error."""

import re
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import MINUS, number

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SEVERITY_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """A reader that has seen enough, such as `head`, is no reason to fail."""
        self.quiet = True


# Without markup, a name such as `[red]` or `:sun:` stays text.
out = _Console(markup=False, emoji=False, highlight=False)
err = _Console(markup=False, emoji=False, highlight=False, stderr=True)

shown_remarks: set[Problem] = set()
"""Warnings are shown before a long solve, and come back with its results or its failure."""


def plain(text: object, style: str = "") -> Text:
    """Text that cannot steer the terminal, with a minus that every code page has."""
    return Text(_CONTROL.sub(" ", str(text)).replace(MINUS, "-"), style)


def say(text: str, style: str = "") -> None:
    """One line of the result. It is not broken up, so that a path in it can be copied."""
    out.print(plain(text, style), soft_wrap=True)


def tell(text: str, style: str = "") -> None:
    """One line on the way to the result."""
    err.print(plain(text, style), soft_wrap=True)


def print_problems(problems: Iterable[Problem]) -> None:
    """Each once. Errors come last, where the eye is when the command ends."""
    new = [problem for problem in dict.fromkeys(problems) if problem not in shown_remarks]
    shown_remarks.update(problem for problem in new if problem.severity != "error")
    for problem in sorted(new, key=lambda p: p.severity == "error"):
        line = Text.assemble((f"{problem.severity}: ", _SEVERITY_STYLES[problem.severity]))
        if problem.cell:
            line.append(plain(f"{problem.cell}: ", "bold"))
        line.append(plain(problem.message))
        _print_wrapped(line, indent=0)
        if problem.value and problem.value not in problem.message:
            _print_wrapped(plain(f"Value: {problem.value}"), indent=2)
        if problem.related:
            _print_wrapped(plain(f"See also: {', '.join(map(str, problem.related))}"), indent=2)
        if problem.remedy:
            _print_wrapped(plain(problem.remedy), indent=2)


def _print_wrapped(text: Text, indent: int) -> None:
    """In a log, each stays one line that can be searched for."""
    lines = text.wrap(err, err.width - 2) if err.is_terminal else [text]
    for row, line in enumerate(lines):
        err.print(Text(" " * (2 if row else indent)) + line, soft_wrap=True)


def in_full(cost: float) -> str:
    """With the seven digits that a solve makes sure of."""
    return number(cost, 7)


def typed(path: object) -> str:
    """A path as it must be typed, in any shell."""
    return f'"{path}"' if re.search(r"[\s()&;']", str(path)) else str(path)
