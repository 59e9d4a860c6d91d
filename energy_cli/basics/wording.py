"""The one way to word numbers, names and lists, in messages, tables and pages."""

import math
from collections.abc import Iterable, Sequence

MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"
LONGEST_VALUE = 80
_PREFIXES = ("", "k", "M", "G", "T")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, and never fewer than stand before the point."""
    if not math.isfinite(value):
        return MISSING
    magnitude = abs(value)
    if magnitude >= 1e15 or 0 < magnitude < 1e-4:
        text = f"{magnitude:.{digits}g}"
    else:
        rounded = float(f"{magnitude:.{digits}g}")
        text = f"{magnitude:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:,.{digits}g}"
    return MINUS + text if value < 0 else text


def typable(value: float, digits: int = 4) -> str:
    """Without thousands separators, so that it can be typed into a cell in any language."""
    if value == 0:
        return "0"
    if 10**digits <= abs(value) + 0.5 < 1e13:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def signed(value: float) -> str:
    return f"+{number(value)}" if 0 < value < math.inf else number(value)


def amount(value: float, unit: str) -> str:
    return f"{number(value)}\N{NO-BREAK SPACE}{unit}" if unit else number(value)


def suited(largest: float, unit: str) -> tuple[float, str]:
    """A factor and a unit in which a size reads well: 39 MWh, and not 0.0392 GWh."""
    prefix, watt, hours = unit.partition("W")
    if not (watt and hours in ("", "h") and prefix in _PREFIXES and 0 < largest < math.inf):
        return 1.0, unit
    if 1 <= float(f"{largest:.3g}") < 100_000:
        return 1.0, unit
    now = _PREFIXES.index(prefix)
    best = min(max(now + math.floor(math.log10(largest) / 3), 0), len(_PREFIXES) - 1)
    return 1000.0 ** (now - best), f"{_PREFIXES[best]}W{hours}"


def size(value: float, unit: str) -> str:
    """An amount of power or energy, in a unit that suits it."""
    factor, unit = suited(abs(value), unit)
    return amount(value * factor, unit)


def percent(share: float) -> str:
    return amount(float(f"{100 * share:.3g}"), "%")


def titled(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shown(value: object) -> str:
    """A cell's content as the user would recognise it, on one short line."""
    if isinstance(value, bool):
        return str(value).upper()
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    if len(text) > LONGEST_VALUE:
        text = text[: LONGEST_VALUE - 3] + "..."
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(value: object) -> str:
    return f"'{shown(value)}'"


def listed(items: Iterable[object], most: int | None = 6, word: str = "and") -> str:
    """Such as "a, b and c". Of a list that is two or more too long, `most` items are named."""
    texts = [str(item) for item in items]
    if most is not None and len(texts) > most + 1:
        texts = [*texts[:most], f"{len(texts) - most:,} more"]
    return f" {word} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def listed_names(values: Iterable[object], most: int = 8) -> str:
    """A list of what users have typed."""
    return listed(map(shown, values), most)


def span(years: Sequence[int]) -> str:
    return f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])


def years_from(first: int, count: int) -> str:
    """Such as 2030-34."""
    return f"{first}\N{EN DASH}{(first + count - 1) % 100:02}" if count > 1 else str(first)
