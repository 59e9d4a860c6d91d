"""What a header says about time and units, in the languages that files usually come in."""

import re

from energy_cli.reading.names import key

_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+")
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_PARTS = {
    "year": "year yr yyyy yy y jahr année annee año ano anno jaar år",
    "month": "month mo mon mm m monat mois mes mese maand",
    "day": "day dy dd d tag jour dia día giorno dag",
    "day of year": "doy dayofyear",
    "hour": "hour hours hr hh h he hourending stunde std heure hora ora uur",
    "minute": "minute minutes min mi mn minuto",
    "period": "period periode période periodo interval intervall quarter p sp",
}
_PART_OF = {word: part for part, words in _PARTS.items() for word in words.split()}
_OF_TIME = {"datum", "zeit", "uhrzeit", "horodate", "fecha", "epoch", "unix"}
_START = re.compile(r"(period|interval|hour)?(start|begin|anfang|d[eé]but|inicio).*|from|von|van")
_END = re.compile(r"(period|interval|hour)?end(s|e|ed|ing|time|date|zeit|datum)?|einde?|slut")
_END_IF_LAST = {"to", "until", "till", "bis", "tot", "hasta", "he"}
_BESIDE_FIN = {"date", "heure", "horodate", "fecha", "hora", "de", "pas", "période", "periode"}
_OF_PUBLISHING = re.compile(r"publi|updat|creat|issue|modif|revis|erstell|aktualis")
_OF_MONEY = re.compile(
    r"price|preis|prix|(?<![a-z])(eur|usd|gbp|chf|[dsn][eko]k|ct)(?![a-z])|[€$£]"
)
_ENERGY_UNIT = re.compile(
    r"(?<![a-z/])(?<!per )(?<!pro )(?<!/ )(?:[kmgt]?wh|(?:kilo|mega)?watt[ -]?hours?)(?![a-z]|/h)",
    re.I,
)


def words(header: str) -> list[str]:
    """HourEnding and hour_ending have the same."""
    return [key(word) for word in _WORD.findall(header)]


def part_named(header: str) -> str | None:
    """The part of a date or time that is the whole header, as in Month or HR (UTC)."""
    name = [word for word in words(_BRACKETS.sub("", header)) if word not in ("utc", "local")]
    return _PART_OF.get("".join(name))


def mentions(header: str, *parts: str) -> bool:
    """Whether any of its words names one of these parts, as in Delivery Hour."""
    return any(_PART_OF.get(word) in parts for word in words(header))


def is_about_time(header: str) -> bool:
    first, *_ = found = words(header) or [""]
    return (
        first.startswith(("date", "time"))
        or found[-1].endswith(("date", "time", "timestamp"))
        or not _OF_TIME.isdisjoint(found)
        or bool(part_named(header) and len(first) > 2)
    )


def may_tell_time(header: str) -> bool:
    """Also Delivery Hour, and so Sunshine Hours too."""
    return is_about_time(header) or mentions(header, "hour", "minute")


def says_start(header: str) -> bool:
    return any(map(_START.fullmatch, words(header)))


def says_end(header: str) -> bool:
    last = words(_BRACKETS.sub("", header))[-1:]
    has_word = any(map(_END.fullmatch, words(header))) or not _END_IF_LAST.isdisjoint(last)
    # FIN may be Finland.
    has_word |= "fin" in words(header) and {*words(header)} - _BESIDE_FIN == {"fin"}
    return has_word and not says_start(header)


def is_about_publishing(header: str) -> bool:
    return bool(_OF_PUBLISHING.search(key(header)))


def is_about_money(header: str) -> bool:
    return bool(_OF_MONEY.search(key(header)))


def energy_unit(text: str) -> str | None:
    """The kWh of Load [kWh], but not that of a price for each kWh."""
    match = _ENERGY_UNIT.search(re.sub(r"(?<=[a-z]{2})(?=[kKMG]W[hH])", " ", text))
    if not match or is_about_money(text):
        return None
    prefix = key(match[0]).partition("w")[0][:1]
    return f"{prefix if prefix == 'k' else prefix.upper()}Wh"
