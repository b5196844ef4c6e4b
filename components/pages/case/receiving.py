"""Takes the files out of a request's body.

The body is one file, named by `X-File-Name`. With `X-Listing-Bytes` it is that many bytes of JSON,
`[[name, size], ...]`, and then those files end to end. Names stay out of the URL, since URLs are logged, and
a form is not used, since it would be spooled outside the data folder.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PureWindowsPath
from typing import IO, cast
from urllib.parse import unquote

from flask import abort, request
from pydantic import NonNegativeInt, TypeAdapter, ValidationError
from werkzeug.exceptions import ClientDisconnected
from werkzeug.wsgi import LimitedStream

from analytics.errors import InputError
from analytics.records.formats.limits import MAX_BYTES, check_bytes
from analytics.records.source import MAX_FILES, DataFile
from cache.cases import MAX_NAME
from cache.files import MAX_DROP_BYTES
from components.ui.needs import current_workspace

MAX_LISTING_BYTES = 1 << 17
CUT_OFF = "The upload was cut off, and nothing was changed."
_LISTING = TypeAdapter(list[tuple[str, NonNegativeInt]])


@contextmanager
def received_files() -> Iterator[list[tuple[str, DataFile]]]:
    """Each file of the request with its name, as scratch files that are gone afterwards unless kept."""
    with ExitStack() as scratch:
        files = []
        try:
            for name, size in _listing():
                check_bytes(size or 0)
                part = request.stream if size is None else _next_bytes(size)
                file = scratch.enter_context(current_workspace().files.received(part, MAX_BYTES))
                files.append((_printable(name), file))
        except ClientDisconnected:
            raise InputError(CUT_OFF, "Try again.") from None
        yield files


def _listing() -> list[tuple[str, int | None]]:
    length = request.headers.get("X-Listing-Bytes")
    if length is None:
        return [(unquote(request.headers.get("X-File-Name", "")), request.content_length)]
    if not (length.isdecimal() and len(length) < 10 and int(length) <= MAX_LISTING_BYTES):
        abort(400)
    try:
        listing = _LISTING.validate_json(_next_bytes(int(length)).read())
    except ValidationError:
        abort(400)
    if len(listing) > MAX_FILES:
        raise InputError(f"Drop at most {MAX_FILES} files at once.")
    if sum(size for _, size in listing) > MAX_DROP_BYTES:
        raise InputError(f"Drop at most {MAX_DROP_BYTES >> 20} MB at once, and add the rest afterwards.")
    return list(listing) or abort(400)


def _next_bytes(size: int) -> IO[bytes]:
    return cast("IO[bytes]", LimitedStream(request.stream, size))


def _printable(name: str) -> str:
    letters = "".join(letter for letter in PureWindowsPath(name).name if letter.isprintable())
    return letters.strip(" .")[-MAX_NAME:] or "data"
