"""What parts the fields of a text file's lines."""

import csv
import random
import re
from collections.abc import Sequence

from energy_cli.reading.series import numbers
from energy_cli.reading.series.stamps import looks_like_stamp, looks_like_time

BLANKS, SINGLE_COLUMN = " ", "\n"
SAMPLE_SIZE = 200
_LATER_NUMBER = re.compile(r'[,;\t| ]"?-?\d')
_JUDGED = 1_000
"""So many characters of a line show its separator."""
_DATED = re.compile(
    r"\d[./-] ?\d\d?[./-] ?\d|\d:\d\d|(?<![\d.,])\d{8}[T ]\d|\d[ -][^\W\d]{3,9}[ -]\d"
)
_NUMBERED = re.compile(r"[\s\"]*[+\u2212-]?[.,]?\d")


def split(text: str, separator: str) -> list[str]:
    """The fields, with any blanks that pad them."""
    if '"' not in text:
        return text.split(None if separator == BLANKS else separator)
    if separator == SINGLE_COLUMN:
        return [text.strip().strip('"')]
    try:
        return next(csv.reader([text.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [text]


def fields(text: str, separator: str) -> list[str]:
    return [field.strip() for field in split(text, separator)]


def sample_of(texts: Sequence[str]) -> list[str]:
    """Lines from all over the table, and as few as can be from the text around it."""
    filled = [text for text in texts if text and not text.isspace()]
    # An even stride could meet the same one of several places each time.
    picks = random.Random(0).sample(range(len(filled)), min(len(filled), SAMPLE_SIZE))
    spread = [filled[line] for line in sorted(picks)]
    dated = [text for text in spread if _DATED.search(text[:200])]
    numbered = [text for text in spread if _NUMBERED.match(text)]
    likeliest = dated if 2 * len(dated) > len(numbered) else numbered
    # Rows may begin with a name, and have no stamp that shows as one.
    with_numbers = [text for text in spread if _LATER_NUMBER.search(text[:200])]
    return with_numbers if len(with_numbers) > 4 * len(likeliest) + 4 else likeliest or spread


def separator_of(texts: Sequence[str]) -> str:
    """The first that parts most lines outside quotes, and leaves stamps and numbers whole."""
    sample = sample_of(texts)
    if 2 * sum(map(_is_one_number, sample)) > len(sample):
        # 0,5 is one number, unless the header has a comma too.
        first = next(n for n, text in enumerate(texts) if _is_one_number(text))
        has_two = first and len(fields(texts[first - 1], ",")) == 2 and ", " not in texts[first - 1]
        return "," if has_two and all("," in text for text in sample[1:-1]) else SINGLE_COLUMN
    few = [text[:_JUDGED] for text in sample[:: len(sample) // 20 + 1]]
    tables = {mark: [fields(text, mark) for text in few] for mark in ("\t", ";", "|", ",", BLANKS)}
    parting = [
        mark for mark, rows in tables.items() if 2 * sum(len(r) > 1 for r in rows) > len(few)
    ]
    scores = {mark: _understood(tables[mark]) for mark in parting}
    # A later one may gain a little by cutting the number off a name such as Line 7.
    enough = 0.6 * max(scores.values(), default=0)
    return next((mark for mark in parting if scores[mark] >= enough), SINGLE_COLUMN)


def _is_one_number(text: str) -> bool:
    return numbers.is_number(fields(text, SINGLE_COLUMN)[0])


def _understood(rows: list[list[str]]) -> int:
    """Digits are counted, not fields, as a wrong separator can cut one stamp into two good ones."""
    kinds = numbers.is_number, looks_like_time, looks_like_stamp
    read = (field for row in rows for field in row if any(kind(field) for kind in kinds))
    return sum(map(str.isdigit, "".join(read)))
