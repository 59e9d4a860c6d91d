"""What a unit label means: its usual spelling, its size and its currency."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from energy_cli.reading.names import tidy
from energy_cli.scenario.units import DEFAULT_UNITS, Units

_THOUSAND = Fraction(1000)
_POWER = {name: _THOUSAND**n for n, name in enumerate(("W", "kW", "MW", "GW", "TW"), -2)}
_JOULES = {name: _THOUSAND**n / 3600 for n, name in enumerate(("MJ", "GJ", "TJ", "PJ", "EJ"))}
_SIZES = {
    "power": _POWER,
    "energy": {f"{name}h": size for name, size in _POWER.items()} | _JOULES,
    "co2": {name: _THOUSAND**n for n, name in enumerate(("g", "kg", "t", "kt", "Mt", "Gt"), -2)},
}
_RATIOS = {
    "cost_energy": ("money", "energy"),
    "cost_power": ("money", "power"),
    "cost_storage": ("money", "energy"),
    "spec_co2": ("co2", "energy"),
    "co2_price": ("money", "co2"),
}
_MULTIPLES = {
    "k": ("k", "kilo", "t", "tsd", "thousand"),
    "M": ("m", "mio", "mn", "mill", "million"),
    "G": ("g", "b", "bn", "mrd", "billion"),
}
_PREFIXES = {"": "", **{word: prefix for prefix, words in _MULTIPLES.items() for word in words}}
_PREFIX_SIZES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9}
_CURRENCY_SIGNS = {"€": "eur", "euros": "eur", "euro": "eur", "us$": "usd", "$": "usd", "£": "gbp"}
_CENTS = {"ct": "EUR", "cent": "EUR"}
_PER_YEAR = re.compile(r"\s*/\s*(a|y|yr|year)$", re.I)


@dataclass(frozen=True)
class Unit:
    label: str
    size: Fraction
    """In MW, MWh, t and single units of the currency."""
    currency: str | None = None


def parse_unit(quantity: str, text: str) -> Unit | None:
    """None if the text is no unit of that quantity."""
    text = tidy(text)
    if quantity in ("energy", "co2", "cost_power", "cost_storage"):
        text = _PER_YEAR.sub("", text)
    if quantity not in _RATIOS:
        return _simple(quantity, text)
    parts = re.split(r"/| per ", text)
    if len(parts) != 2:
        return None
    above, below = (_simple(*pair) for pair in zip(_RATIOS[quantity], parts, strict=True))
    if above is None or below is None:
        return None
    return Unit(f"{above.label}/{below.label}", above.size / below.size, above.currency)


def coherent_units(chosen: Mapping[str, Unit]) -> Units:
    """Labels, and factors into the system of the chosen power, money and CO2 units.

    A quantity that is left out has its default unit, in the currency of the others.
    """
    currency = next((unit.currency for unit in chosen.values() if unit.currency), "EUR")
    units = {}
    for quantity, default in DEFAULT_UNITS.items():
        unit = chosen.get(quantity) or parse_unit(quantity, default.replace("EUR", currency))
        assert unit is not None
        units[quantity] = unit
    bases = [units[quantity].size for quantity in ("power", "money", "co2")]
    factors = {name: unit.size / coherent_size(name, *bases) for name, unit in units.items()}
    return Units(
        {name: unit.label for name, unit in units.items()},
        {name: float(factor) for name, factor in factors.items() if factor != 1},
    )


def coherent_size(quantity: str, power: Fraction, money: Fraction, co2: Fraction) -> Fraction:
    """The size of a quantity's unit in the system that these three span, with the hour."""
    sizes = {"power": power, "energy": power, "money": money, "co2": co2}
    above, below = _RATIOS.get(quantity, (quantity, None))
    return sizes[above] / sizes[below] if below else sizes[above]


def _simple(quantity: str, text: str) -> Unit | None:
    letters = re.sub(r"[\s._-]", "", text).lower()
    if quantity == "money":
        return _money(letters)
    if quantity == "co2":
        letters = re.sub(r"\(?co[2₂](eq?)?\)?$", "", letters)
        letters = re.sub(r"(tonnes?|tonnen)$", "t", letters)
        if letters.endswith("t") and letters[:-1] in _PREFIXES.keys() - {"t"}:
            letters = _PREFIXES[letters[:-1]].lower() + "t"
    sizes = _SIZES[quantity]
    label = next((label for label in sizes if label.lower() == letters), None)
    return Unit(label, sizes[label]) if label else None


def _money(letters: str) -> Unit | None:
    if letters in _CENTS:
        return Unit("ct", Fraction(1, 100), _CENTS[letters])
    for sign, code in _CURRENCY_SIGNS.items():
        if letters.endswith(sign):
            letters = letters.removesuffix(sign) + code
            break
    multiple, code = letters[:-3], letters[-3:]
    is_code = re.fullmatch("[a-z]{3}", code) and code not in _PREFIXES and code[1:] != "wh"
    if multiple not in _PREFIXES or not is_code:
        return None
    prefix = _PREFIXES[multiple]
    return Unit(prefix + code.upper(), Fraction(_PREFIX_SIZES[prefix]), code.upper())
