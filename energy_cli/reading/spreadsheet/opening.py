"""From a path to the sheets of a workbook, or to the reason why it is none."""

import stat
import zlib
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from energy_cli.basics.problems import InvalidInput
from energy_cli.basics.wording import quoted, shown
from energy_cli.reading import limits
from energy_cli.reading.findings import refusal
from energy_cli.reading.names import nearest
from energy_cli.reading.spreadsheet.calculation import settle_ods, settle_xlsx
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.spreadsheet.markup import whole
from energy_cli.reading.spreadsheet.ods import OdsFile
from energy_cli.reading.spreadsheet.xlsx import NoWorkbook, XlsxFile

_SAVE_AS = "Open it in Excel or LibreOffice and save it as .xlsx."
_ODS = b"opendocument.spreadsheet"
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ExpatError, LookupError, ValueError, OverflowError),
)


def read_bytes(path: Path, limit: int) -> bytes:
    name = quoted(path.name or path)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not an ordinary file"
            remedy = "Give the path of a file, or of a PyPSA folder that holds buses.csv."
            raise refusal(f"{name} is {kind}.", remedy)
        if status.st_size > limit:
            raise _too_large(f"{name} has", status.st_size, limit)
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise refusal(f"There is no file '{path}'.", _other_file(path)) from None
    except PermissionError:
        raise refusal(
            f"{name} cannot be opened: it is locked, or you may not read it.",
            "If Excel or another program has it open, close it there and try again.",
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(f"{name} cannot be read: {reason}.", "Check the path.") from None


def read_sheets(path: Path, content: bytes, wanted: Callable[[str], bool]) -> list[Grid]:
    """Every sheet in order. Those that are not `wanted` are left unread, and so empty."""
    name = quoted(path.name)
    if not content.startswith(b"PK"):
        raise _no_workbook(path, content)
    try:
        archive = ZipFile(BytesIO(content))
        _check_archive(name, archive)
        if "mimetype" in archive.namelist() and _ODS in whole(archive, "mimetype"):
            ods = OdsFile(archive, wanted)
            grids = ods.grids
            settle_ods(ods, grids)
        else:
            file = XlsxFile(archive)
            file.check_size(list(filter(wanted, file.names)))
            grids = [file.grid(sheet) if wanted(sheet) else Grid(sheet) for sheet in file.names]
            settle_xlsx(content, file, grids)
    except NoWorkbook as other:
        if other.main.casefold().endswith(".bin"):
            message = f"{name} is a binary workbook (.xlsb), which cannot be read."
            raise refusal(message, _SAVE_AS) from None
        raise refusal(
            f"{name} is not a workbook, but another kind of document or archive.",
            "Give an .xlsx, .xlsm or .ods file.",
        ) from None
    except _DAMAGE as error:
        raise refusal(
            f"{name} is damaged, and cannot be read as a workbook ({shown(error)}).",
            "Let Excel or LibreOffice repair it and save it again, or go back to an earlier copy.",
        ) from None
    for grid in grids:
        grid.formulas = {}
    return grids


def _check_archive(name: str, archive: ZipFile) -> None:
    parts = archive.namelist()
    # A part is never unpacked further than it declares, so the declared sizes can be trusted.
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > limits.UNPACKED_BYTES:
        raise _too_large(f"{name} unpacks to", unpacked, limits.UNPACKED_BYTES)
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in archive.infolist()):
        raise ValueError("it is packed as no spreadsheet program does")
    manifest = "META-INF/manifest.xml"
    if any(part.flag_bits & 1 for part in archive.infolist()) or (
        manifest in parts and b"encryption-data" in whole(archive, manifest)
    ):
        raise _encrypted(name)
    if "xl/workbook.bin" in parts:
        raise NoWorkbook("xl/workbook.bin")


def _no_workbook(path: Path, content: bytes) -> InvalidInput:
    name = quoted(path.name)
    if path.name.startswith(("~$", ".~lock.")):
        return refusal(
            f"{name} is not a workbook, but the lock file that marks one as open.",
            "Give the workbook itself.",
        )
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            return _encrypted(name)
        return refusal(
            f"{name} is in the old Excel format (.xls) or is encrypted, and cannot be read.",
            "Open it in Excel or LibreOffice and save it as .xlsx, without a password.",
        )
    return refusal(
        f"{name} is not a workbook." if content else f"{name} is empty, and so not a workbook.",
        "Give an .xlsx, .xlsm or .ods file. 'energy template' writes one to start from.",
    )


def _encrypted(name: str) -> InvalidInput:
    return refusal(f"{name} is encrypted.", "Open it and save a copy without the password.")


def _too_large(subject: str, size: int, limit: int) -> InvalidInput:
    return refusal(
        f"{subject} {size / limits.MEGABYTE:,.1f} MB, which is too large: "
        f"the limit is {limit / limits.MEGABYTE:,g} MB.",
        "Remove the sheets, pictures and rows that the model does not need.",
    )


def _other_file(path: Path) -> str:
    try:
        match = nearest(path.name, (p.name for p in path.parent.iterdir() if p.is_file()), 0.75)
    except OSError:
        match = None
    return f"Did you mean {quoted(match)}?" if match else "Check the name and the folder."
