"""The one file in a zip or gzip archive."""

import gzip
import zlib
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from energy_cli.basics.wording import listed, quoted, shown
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.limits import MEGABYTE

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_PARTS_OF_DOCUMENTS = {"[Content_Types].xml", "_rels/.rels", "xl/workbook.xml", "mimetype"}
_UNPACK = "Unpack it, and name the file that holds the series."


def unpacked(name: str, content: bytes, limit: int) -> bytes:
    """Anything but an archive comes back as it is. So does a spreadsheet, though it is a zip."""
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=BytesIO(content)).read(limit + 1)
        elif content.startswith(_ZIP):
            archive = ZipFile(BytesIO(content))
            if _PARTS_OF_DOCUMENTS.isdisjoint(archive.namelist()):
                content = _only_file(name, archive, limit)
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        message = f"{quoted(name)} is damaged, and cannot be unpacked ({shown(error)})."
        raise Unreadable(message, "Download or save it again.") from None
    if len(content) > limit:
        message = (
            f"{quoted(name)} unpacks to more than {limit / MEGABYTE:,g} MB, which is the limit."
        )
        raise Unreadable(message, "Use a file with fewer years, places or columns.")
    return content


def _only_file(name: str, archive: ZipFile, limit: int) -> bytes:
    # macOS packs hidden files of its own beside the user's.
    files = [
        file
        for file in archive.infolist()
        if not file.is_dir() and not file.filename.rpartition("/")[2].startswith(".")
    ]
    if len(files) != 1:
        names = listed(quoted(file.filename) for file in files)
        held = f"{len(files):,} files, not one: {names}" if files else "no file"
        raise Unreadable(f"{quoted(name)} holds {held}.", _UNPACK)
    if files[0].flag_bits & 1:
        raise Unreadable(f"{quoted(name)} is locked with a password.", _UNPACK)
    # The other methods unpack a whole block at once, however large it turns out.
    if files[0].compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise Unreadable(f"{quoted(name)} is packed by an unusual method.", _UNPACK)
    return archive.open(files[0]).read(limit + 1)
