"""What the reading of a series has to tell its user."""

from typing import NamedTuple

from energy_cli.reading.cells import Unreadable


class Doubt(NamedTuple):
    """Something that was settled one way, and that the user should look at."""

    message: str
    remedy: str


class WrongChoice(Unreadable):
    """A fault that the cell in this `column` of the sheet `series` can mend."""

    def __init__(self, column: str, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.column = column
