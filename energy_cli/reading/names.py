"""When two spellings are the same name, and which name a misspelling was meant to be."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from energy_cli.basics.wording import listed_names, quoted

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


class Spellings(dict[str, str]):
    """Names by their key. The first spelling met is the one that results show."""

    def of(self, name: str) -> str:
        return self.setdefault(key(name), name)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_letters = {letters(candidate): candidate for candidate in known}
    typed = letters(name)
    matches = difflib.get_close_matches(typed, by_letters, 1, cutoff)
    # Swapped letters or words (`eulav`, `max_cap`) are near to a person, but not to difflib.
    swapped = (other for other in by_letters if sorted(other) == sorted(typed))
    match = next(swapped, None) if typed not in by_letters else typed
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


def letters(name: str) -> str:
    """A name without all that may part its words."""
    return re.sub(r"[\s_.-]", "", key(name))[:_LONGEST_COMPARED]
