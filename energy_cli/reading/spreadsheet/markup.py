"""Streaming through the XML parts of a workbook, without building a tree."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]
_CHUNK_BYTES = 1 << 20
_LARGEST_SMALL_PART = 50_000_000


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk


def whole(archive: ZipFile, part: str) -> bytes:
    """In chunks, since `ZipFile.read` unpacks first, and looks at the declared size afterwards."""
    return b"".join(chunks(archive, part))


def parse(
    content: Iterable[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = _refuse_doctype
    for chunk in content:
        parser.Parse(chunk)
    parser.Parse(b"", True)


def elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """The start tags of a small part, in order, without namespace prefixes."""
    if archive.getinfo(part).file_size > _LARGEST_SMALL_PART:
        raise ValueError(f"{part} is far larger than a workbook needs")
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        found.append((local(tag), {local(name): text for name, text in attributes.items()}))

    parse(chunks(archive, part), start)
    return found


@lru_cache(maxsize=512)
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    # No spreadsheet program writes one, and its entities could unpack without bound.
    raise ValueError("a part declares a document type")
