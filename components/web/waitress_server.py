"""Waitress, made to ask the guard before it stores a request's body.

Left to itself it takes in a whole body, in the system's temporary folder, before the app sees the request. It
has no public way to change that, so this uses its inner classes. Tests fail if an upgrade changes them.
"""

import sys
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from flask import Flask
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer
from waitress.task import WSGITask

from cache.archive import MAX_ARCHIVE_BYTES
from components.web.access.guard import FORM_BYTES, body_allowance

IN_MEMORY_BYTES = 512 << 10


def guarded_server(app: Flask, **settings: Any) -> Any:
    """A waitress server, not yet running, that stores only signed-in people's uploads, in the data folder."""

    class Channel(HTTPChannel):
        """A connection that reads its requests with `_Parser`."""

        def parser_class(self, _settings: Any) -> HTTPRequestParser:
            return _Parser(self, app)

    sockets: dict[int, Any] = {}
    server = create_server(
        app,
        map=sockets,
        max_request_body_size=MAX_ARCHIVE_BYTES + 1,
        outbuf_overflow=sys.maxsize,  # a download waits for its reader, and is never put in a temporary file
        **settings,
    )
    for listener in sockets.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    return server


class _Parser(HTTPRequestParser):
    """A request parser that asks the guard how large a body may be before it reads one."""

    def __init__(self, channel: HTTPChannel, app: Flask) -> None:
        super().__init__(channel.adj)
        self._channel, self._app = channel, app

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.chunked or self.content_length > FORM_BYTES:
            with self._app.request_context(WSGITask(self._channel, self).get_environment()):
                self.body_rcv.buf = _Body(body_allowance(), self._app.config["WORKSPACE"].data_dir)


class _Body:
    """Past its allowance a body is only counted, so that the sender still gets the guard's own refusal."""

    def __init__(self, allowance: int, folder: Any) -> None:
        self._allowance, self._size = allowance, 0
        self._file = SpooledTemporaryFile(IN_MEMORY_BYTES, dir=folder)  # noqa: SIM115  Waitress calls `close`.

    def __len__(self) -> int:
        return self._size

    def append(self, piece: bytes) -> None:
        self._size += len(piece)
        if self._size <= self._allowance:
            self._file.write(piece)
        else:
            self.close()  # so that a part can never be read as if it were the whole

    def getfile(self) -> IO[bytes]:
        if not self._file.closed:
            self._file.seek(0)
        return self._file

    def close(self) -> None:
        self._file.close()
