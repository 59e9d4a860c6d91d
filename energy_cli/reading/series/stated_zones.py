"""The time zone that a file states for its stamps. It is read whole, or not at all."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from energy_cli.reading.series import header_words, zones
from energy_cli.reading.series.lines import Lines

_AREAS = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific"
_SIGN = r"[+\u2212\u2013\u00b1-]"
_ABBREVIATION = r"(?:utc|gmt|[ce]es?t|wet|mes?z|[a-z]st|[ecmp][dp]t|(?:a[ecwk]|nz)[sd]t)"
_MENTION = re.compile(
    rf"(?:{_AREAS}|US)(?:/[A-Z][A-Za-z_]*(?:-[A-Za-z]+)*(?:[+-]?\d+)?)+"
    # A word starts after anything but a letter, or with the capital in HourUTC.
    r"|(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?<=(?i:time|hour|date)))"
    rf"(?i:(?!dst|1st){_ABBREVIATION})"
    r"(?:(?=(?i:time|date|hour))|(?![a-z]|(?<=[A-Z])[A-Z](?![a-z])))"
    rf"(?i:(?: ?/ ?(?:{_ABBREVIATION}|west)(?![a-z])"
    rf"|(?: ?/? ?{_SIGN} ?|[ _]?(?:plus|minus)[ _]?|_?)\d+(?:[:.,_]\d+)*(?!\d| ?min)(?: ?h\b)?"
    r"| (?:standard|daylight) time|[ _]offset)*)"
)
_OF_SUMMER_TIME = re.compile(
    r"(?<!no )(?<!without )(?<!ohne )(?<!keine )\b(dst|daylight|summer|sommer)"
    # Windows names a zone with summer time so: (UTC+01:00) Amsterdam, Berlin.
    r"|^\((utc|gmt)[^)]*\) (?!coordinated)\w",
    re.IGNORECASE,
)
_ZONE_LABEL = r"time[ _]?zone|zeitzone|utc[ _]offset(?:[ _(]+(?:seconds|minutes|hours|h)\)?)?"
_TIMES_IN = r"\btimes?(?: ?stamps?)?(?: are| is)?(?: given)? in|^\W*dates\b.* in"
_END_OF_VALUE = re.compile(r"[;\t|]|,(?!5\b|75\b)")
_NUMBER = re.compile(r"[+-]?\d{1,5}(?:[.,]\d+)?")


@dataclass(frozen=True)
class StatedZone:
    names: tuple[str, ...] = ()
    """The first counts, unless the stamps show the clock changes of another."""
    unclear: str = ""
    """Words that are meant to name the zone, and do not settle it."""

    def __bool__(self) -> bool:
        return bool(self.names or self.unclear)

    def may_be(self, zone: str) -> bool:
        """Whether the unclear words are that zone's abbreviations. EPT is EST or EDT."""
        used = re.sub(r"\b([ECMP])PT\b", r"\1ST", self.unclear.upper()).split("/")
        return {*map(str.strip, used)} <= {*zones.abbreviations(zone)}


def zone_stated(header: str, stamp_texts: Collection[str], remarks: Lines) -> StatedZone:
    """In the header of the stamps, else in the remarks around the table, else in the stamps."""
    found = [zone_in(header), *_in_remarks(header, remarks), _in_rows(stamp_texts)]
    names = tuple(dict.fromkeys(name for stated in found for name in stated.names))
    # The remarks may be about another column than one whose header has a zone of its own.
    return found[0] or (StatedZone(names) if names else next(filter(None, found), StatedZone()))


def zone_in(text: str) -> StatedZone:
    """The zone that a text mentions, as `Time (CET)` and `HourUTC` do."""
    mentions = _MENTION.findall(text)
    names = [_whole(mention) for mention in mentions]
    known = tuple(dict.fromkeys(filter(None, names)))
    fixed = [name for name in known if zones.is_fixed(name)]
    if len(fixed) > 1 or (fixed and len(known) == 1 and _OF_SUMMER_TIME.search(text)):
        return StatedZone(unclear=text.strip())
    return StatedZone(known) if known else StatedZone(unclear="/".join(mentions))


def _in_rows(texts: Collection[str]) -> StatedZone:
    """The zone that the rows name. PDT tells its zone, while PST may hold all year."""
    mentions = sorted({mention for text in texts for mention in _MENTION.findall(text)})
    stated = StatedZone(unclear="/".join(mentions))
    fitting = [zone for zone in zones.WITH_SUMMER_TIME if mentions and stated.may_be(zone)]
    if len(fitting) == 1 and zones.abbreviations(fitting[0])[1] in mentions:
        return StatedZone((fitting[0],))
    return zone_in(" and ".join(mentions))


def in_own_column(label: str, texts: Collection[str]) -> StatedZone:
    """The zone that a column such as Time Zone gives beside the stamps."""
    if len(texts) == 1:
        return _labelled(label, min(texts))
    return _in_rows(texts) or StatedZone(unclear="/".join(sorted(texts)[:3]))


def is_zone_label(text: str) -> bool:
    return bool(re.fullmatch(_ZONE_LABEL, text, re.IGNORECASE))


def _whole(mention: str) -> str | None:
    text = re.sub(r"(?i)[ _]?(plus|minus)[ _]?", lambda m: "+-"[len(m[1]) - 4], mention)
    text = re.sub(" ?/ ?", "/", text)
    if re.fullmatch(r"(?i)[a-z][sdp]t", text):  # the database knows EST, but as a fixed offset
        return None
    pair = tuple(text.upper().split("/"))
    by_pair = (zone for zone in zones.WITH_SUMMER_TIME if zones.abbreviations(zone) == pair)
    return zones.proper_name(text) or next(by_pair, None)


def _in_remarks(header: str, remarks: Lines) -> Iterator[StatedZone]:
    label = rf"(?P<label>{_ZONE_LABEL})"
    if header:
        label += rf"|(?<!\w){re.escape(header)} in"
    if "local" not in header_words.words(header):
        label += f"|{_TIMES_IN}"
    inline = re.compile(rf"(?:{label})[^\w(+\u2212-]+(?P<value>.{{1,60}})", re.IGNORECASE)
    for text, next_text in pairwise([*remarks.texts, ""]):
        if not (match := inline.search(text + " ,")):
            continue
        names, below = remarks.fields(text), remarks.fields(next_text)
        if len(names) == len(below) and sum(map(bool, names)) > 2:
            pairs = zip(names, below, strict=True)
            found = [_labelled(name, value) for name, value in pairs if is_zone_label(name)]
            if any(found):
                yield from found
                continue
        if header not in names:
            value = _END_OF_VALUE.split(match["value"])[0].strip(' "')
            is_of_site = text[: match.start()].lower().endswith("local ")
            is_plain = match["label"] and not is_of_site
            yield _labelled(match["label"], value) if is_plain else zone_in(value)


def _labelled(label: str, value: str) -> StatedZone:
    """After a label such as Time Zone, a bare number is an offset too."""
    if _NUMBER.fullmatch(value):
        per_hour = 3600 if "sec" in label.lower() else 60 if "min" in label.lower() else 1
        name = zones.proper_name(f"{float(value.replace(',', '.')) / per_hour:+g}")
    else:
        name = zones.proper_name(value) if re.fullmatch(rf"{_SIGN}[\d:]+", value) else None
    if name:
        return StatedZone((name,))
    return zone_in(value) or StatedZone(unclear="" if "local" in value.lower() else value)
