"""An analysis from the other side. It is not trusted: it can name only its own files."""

import json
import os
import stat
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from analytics.case.analysis import Analysis
from analytics.compare.measures import stated_numbers
from analytics.errors import InputError
from analytics.records.formats.archive import ZIP_FAULTS, ZIP_MARKS, check_packing, is_archive
from analytics.records.formats.limits import MEGABYTE, check_bytes, check_unpacked
from analytics.records.source import MAX_FILES, DataFile
from analytics.records.words import quoted

ANALYSIS, RESULTS = "analysis.toml", "analysis.results.json"  # in a bundle
MAX_ANALYSIS_BYTES, MAX_RESULTS_BYTES = 2 * MEGABYTE, 30 * MEGABYTE
NOT_A_BUNDLE = f"This is not a reproduction bundle, which is a ZIP file with one {ANALYSIS} and its data."


@dataclass(frozen=True)
class Outside:
    """The other side's analysis, as read from a bundle or an analysis file."""

    analysis: Analysis
    files: Mapping[str, DataFile]
    stated: Mapping[str, float]  # the measures in its stored results
    version: str  # of the program that gave those


def is_zip(path: Path) -> bool:
    """Whether a file starts as a ZIP does. It is an error if it cannot be read."""
    try:
        with path.open("rb") as stream:
            return stream.read(4) in ZIP_MARKS
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_bundle(path: Path, keep: Callable[[IO[bytes]], DataFile]) -> Outside:
    """The analysis in a bundle. `keep` stores each data file, under no name that the bundle chose."""
    is_packed = is_zip(path)
    check_bytes(path.stat().st_size)
    if not (is_packed and is_archive(path)):
        raise InputError(NOT_A_BUNDLE)
    try:
        with zipfile.ZipFile(path) as archive:
            return _unpacked(archive, keep)
    except (*ZIP_FAULTS, ValueError, OverflowError):
        raise InputError("The bundle is damaged or cut short.", "Ask for it again.") from None


def read_confined(path: Path, is_allowed: Callable[[Path], bool]) -> Outside:
    """The analysis in a file, whose data must lie in its own folder unless `is_allowed` says otherwise."""
    _check_size(path.name, path.stat().st_size, MAX_ANALYSIS_BYTES)
    analysis, folder, files = Analysis.load(path), path.parent.resolve(), {}
    for name in _file_names(analysis):
        place = Path(os.path.normpath(folder / name))  # by its words alone, since looking may reach a network
        if not (is_allowed(place) or (_stays_inside(name) and _is_unlinked(place))):
            raise InputError(
                f"{path} names {quoted([name])}, which is outside its own folder or is a link. Their "
                "analysis may name only its own files.",
                "If you have read it and trust it, add --trust-paths.",
            )
        if not place.is_file():
            raise InputError(f"{path} names {quoted([name])}, which is not there or is not a plain file.")
        check_bytes(place.stat().st_size)
        files[name] = DataFile.at(place)
    beside, results = folder / f"{path.stem}.results.json", b""
    with suppress(OSError):
        if _is_unlinked(beside) and beside.is_file() and beside.stat().st_size <= MAX_RESULTS_BYTES:
            results = beside.read_bytes()
    return Outside(analysis, files, *_stated(results))


def _unpacked(archive: zipfile.ZipFile, keep: Callable[[IO[bytes]], DataFile]) -> Outside:
    # A bundle that was unpacked and packed again has gained a folder, and on Windows may have backslashes.
    members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
    tops = [name for name in members if PurePosixPath(name).name == ANALYSIS and name.count("/") < 2]
    if len(tops) != 1:
        raise InputError(NOT_A_BUNDLE)
    folder = tops[0].removesuffix(ANALYSIS)

    def member(name: str) -> zipfile.ZipInfo:
        if not _stays_inside(name):
            raise InputError(f"The bundle names {quoted([name])}. It may name only its own files.")
        if not (found := members.get(folder + PurePosixPath(name).as_posix())):
            raise InputError(f"The bundle names {quoted([name])}, and does not hold it.")
        if stat.S_ISLNK(found.external_attr >> 16):
            raise InputError(f"In the bundle, {quoted([name])} is a link. It may name only its own files.")
        if found.flag_bits & 1:
            raise InputError("The bundle is protected by a password.", "Unpack it, and pack it without one.")
        if found.header_offset < 0:
            raise zipfile.BadZipFile
        check_packing(found)
        return found

    def content(name: str, most: int) -> bytes:
        _check_size(name, member(name).file_size, most)
        with archive.open(member(name)) as stream:
            return b"".join(iter(lambda: stream.read(MEGABYTE), b""))

    analysis = Analysis.from_toml(content(ANALYSIS, MAX_ANALYSIS_BYTES), f"The bundle's {ANALYSIS}")
    wanted, files = {name: member(name) for name in _file_names(analysis)}, {}
    check_bytes(max((one.file_size for one in wanted.values()), default=0))
    check_unpacked(sum(one.file_size for one in wanted.values()))
    results = content(RESULTS, MAX_RESULTS_BYTES) if folder + RESULTS in members else b""
    for name, one in wanted.items():
        with archive.open(one) as stream:
            files[name] = keep(stream)
    return Outside(analysis, files, *_stated(results))


def _file_names(analysis: Analysis) -> tuple[str, ...]:
    names = analysis.file_names
    if len(names) > MAX_FILES:
        raise InputError(f"The analysis names more than the limit of {MAX_FILES} files.")
    if odd := [name for name in names if "\0" in name or len(name) > 1000]:
        raise InputError(f"The analysis names {quoted(odd[:1])}, which cannot be a file's name.")
    return names


def _stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # which takes either slash, and knows of drives
    return not path.anchor and ".." not in path.parts


def _is_unlinked(place: Path) -> bool:
    return Path(os.path.realpath(place)) == place


def _check_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name} is larger than the limit of {most // MEGABYTE} MB.")


def _stated(results: bytes) -> tuple[dict[str, float], str]:
    """The measures and the version in stored results. A comparison can do without either."""
    with suppress(ValueError, RecursionError):
        if isinstance(values := json.loads(results), dict):
            return stated_numbers(values), str(values.get("version", ""))[:20]
    return {}, ""
