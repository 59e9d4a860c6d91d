"""Numbers and lists as the page spells them."""

import math
from collections.abc import Sequence

MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, and never fewer than stand before the point."""
    if not math.isfinite(value):
        return MISSING
    size = abs(value)
    if size >= 1e15 or 0 < size < 1e-4:
        text = f"{size:.{digits}g}"
    else:
        rounded = float(f"{size:.{digits}g}")
        text = f"{size:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:,.{digits}g}"
    return MINUS + text if value < 0 else text


def signed(value: float) -> str:
    return f"+{number(value)}" if 0 < value < math.inf else number(value)


def amount(value: float, unit: str) -> str:
    return f"{number(value)}\N{NO-BREAK SPACE}{unit}" if unit else number(value)


def percent(share: float) -> str:
    return amount(float(f"{100 * share:.3g}"), "%")


def titled(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[object], most: int = 6) -> str:
    names = [str(item) for item in items]
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def span(years: Sequence[int]) -> str:
    return f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
