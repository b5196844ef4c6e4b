"""ZIP files that hold several data files."""

import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from analytics.errors import InputError
from analytics.records.formats.layout.header import unique_names
from analytics.records.formats.limits import check_bytes, check_unpacked
from analytics.records.source import MAX_FILES

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError)
PARTS_OF_A_DOCUMENT = {
    "[content_types].xml",
    "_rels/.rels",
    "xl/workbook.xml",
    "xl/workbook.bin",
    "content.xml",
}
MAX_ENTRIES = 20_000  # of any kind, since each costs memory as soon as the ZIP is opened


def is_archive(path: Path) -> bool:
    """Whether a ZIP is a collection of files, as opposed to a workbook or another document."""
    content = path.read_bytes()
    if content.count(b"PK\x01\x02") > MAX_ENTRIES:
        raise _too_many()
    try:
        with zipfile.ZipFile(path) as archive:
            return not PARTS_OF_A_DOCUMENT & {name.lower().replace("\\", "/") for name in archive.namelist()}
    except ZIP_FAULTS:
        raise InputError("The workbook or ZIP is damaged or cut short.", "Ask for it again.") from None


def members(path: Path) -> Iterator[tuple[str, Path | InputError]]:
    """Each file's unique name, and its bytes on disk until the next is asked for (or why it has none)."""
    with zipfile.ZipFile(path) as archive, TemporaryDirectory() as folder:
        files = [member for member in archive.infolist() if not _is_ignored(member.filename)]
        if len(files) > MAX_FILES:
            raise _too_many()
        unpacked = sum(member.file_size for member in files)
        check_unpacked(unpacked)
        copy = Path(folder) / "member"  # never the member's own name, which could lead anywhere
        names = unique_names([member.filename for member in files], list(range(len(files))))
        for name, member in zip(names, files, strict=True):
            try:
                unpacked += _unpack(archive, member, copy)
            except InputError as error:
                yield name, error
            else:
                check_unpacked(unpacked)
                yield name, copy


def _is_ignored(name: str) -> bool:
    parts = [part for part in name.replace("\\", "/").split("/") if part not in (".", "..")] or [""]
    is_litter = parts[-1].lower() in ("", "thumbs.db", "desktop.ini") or parts[-1].startswith("~$")
    return is_litter or any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, copy: Path) -> int:
    """Writes a member to `copy`. Gives the bytes that it unpacks to in turn, if it is a workbook."""
    check_bytes(member.file_size)
    if member.flag_bits & 1:
        raise InputError("The file is protected by a password.", "Unpack the ZIP, and upload its files.")
    check_packing(member)
    try:
        with archive.open(member) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
    except ZIP_FAULTS:
        raise InputError("The file is damaged within the ZIP.", "Ask for it again.") from None
    with copy.open("rb") as stream:
        if not stream.read(4).startswith(ZIP_MARKS):
            return 0
    if is_archive(copy):
        raise InputError("The file is a ZIP within a ZIP.", "Upload it by itself.")
    with zipfile.ZipFile(copy) as workbook:
        return sum(part.file_size for part in workbook.infolist())


def check_packing(member: zipfile.ZipInfo) -> None:
    """Raises an InputError unless a member is packed in the usual way. Others unpack without a bound."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("The file is packed in an unusual way.", "Unpack the ZIP, and upload its files.")


def _too_many() -> InputError:
    return InputError(
        f"The ZIP holds more than the limit of {MAX_FILES} files.", "Leave out those not needed."
    )
