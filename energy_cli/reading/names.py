"""When two spellings are the same name, and which name a misspelling was meant to be."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from energy_cli.wording import listed_names, quoted

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_LONGEST_COMPARED = 100
_SHORTENED = {
    **{"capacity": "cap", "maximum": "max", "minimum": "min"},
    **{"fraction": "frac", "residual": "res", "specific": "spec"},
}
FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
"""East Asian keyboards type these wide twins of the ASCII letters and digits."""


def tidy(text: str) -> str:
    """The spelling that is shown: composed accents, single plain spaces, nothing invisible."""
    return " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What two spellings of one name have in common."""
    return unicodedata.normalize("NFC", tidy(text).translate(FULL_WIDTH).casefold())


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_letters = {_letters(candidate): candidate for candidate in known}
    letters = _letters(name)
    matches = difflib.get_close_matches(letters, by_letters, 1, cutoff)
    # Swapped letters or words (`eulav`, `max_cap`) are near to a person, but not to difflib.
    swapped = (other for other in by_letters if sorted(other) == sorted(letters))
    match = next(swapped, None) if letters not in by_letters else letters
    if match is None and matches:
        match = matches[0]
    return None if match is None else by_letters[match]


def reworded(name: str, known: Iterable[str]) -> str | None:
    """The shortest known name with all these words, if they are several: `CO2 limit`."""
    words = {_SHORTENED.get(word, word) for word in re.findall(r"[^\W_]+", key(name))}
    matches = (other for other in known if len(words) > 1 and words <= set(other.split("_")))
    return min(matches, key=len, default=None)


def suggestion(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy for an unknown name."""
    names = list(known)
    if match := nearest(name, names):
        return f"Did you mean {quoted(match)}? {otherwise}".rstrip()
    return f"Choose from: {listed_names(names)}. {otherwise}".rstrip() if names else otherwise


def _letters(name: str) -> str:
    return re.sub(r"[\s_.-]", "", key(name))[:_LONGEST_COMPARED]
