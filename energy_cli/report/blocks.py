"""What a page is made of. All text is plain text: it is escaped when it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Trace = dict[str, Any]
"""A Plotly trace. Its `hovertemplate` is markup, so names and units must stay out of it."""


@dataclass(frozen=True)
class Chart:
    """`layout` adds to Plotly's layout. A chart without traces shows the `empty` text instead."""

    title: str
    traces: Sequence[Trace]
    x_title: str = ""
    y_title: str = ""
    note: str = ""
    layout: dict[str, Any] = field(default_factory=dict)
    wide: bool = False
    height: int = 300
    empty: str = "None."


@dataclass(frozen=True)
class Name:
    """A table cell with a dot of colour."""

    text: str
    color: str


TableCell = str | float | Name | None


@dataclass(frozen=True)
class Table:
    """Columns after the first `text_columns` are set as numbers; rows after `shown` fold away."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[TableCell]]
    note: str = ""
    text_columns: int = 1
    shown: int = 15
    wide: bool = True
    empty: str = "None."


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str = ""
    detail: str = ""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Findings:
    """Sentences, each after a short heading."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Drawing:
    """A block that has a template of its own in `assets`."""

    template: str
    content: Any = None


@dataclass(frozen=True)
class Case:
    """Blocks that show only while this year, commodity and region are chosen. None is any.

    The region "" is the whole system.
    """

    blocks: Sequence["Block"]
    year: int | None = None
    commodity: str | None = None
    region: str | None = None


Block = Chart | Table | KeyFigures | Findings | Drawing | Case


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    intro: str = ""


@dataclass(frozen=True)
class Page:
    """`alerts` stand above all else. `year` and `commodity` are chosen when the page opens."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    alerts: Sequence[tuple[str, str]] = ()
    years: Sequence[int] = ()
    year: int | None = None
    commodities: Sequence[str] = ()
    commodity: str | None = None
    time_series: dict[str, Any] | None = None
    regions: Sequence[str] = ()
