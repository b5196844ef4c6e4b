"""Every view is a URL, and this is the one place that builds and reads them.

    /cases/ID/PAGE?v=REVISION&section.setting=VALUE

The parameter `rounds` holds the whole list of rounds.
A parameter of a page in PAGES_WITH_OPTIONS, such as `marks.shown`, is that page's own, and no setting.
A value is JSON, or bare text where that cannot be mistaken for JSON.
scripts/live/view.js writes the same form.
"""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from flask import current_app

from analytics.claim.parties import ROUNDS
from analytics.errors import InputError

CASE_PATH = re.compile(r"cases/(?P<case_id>[^/]*)(?:/(?P<page>.*?))?/?")
PAGES_WITH_OPTIONS = ("marks", "compare")


@dataclass(frozen=True)
class Address:
    """What a URL names: a page, and within a case its revision and changed settings."""

    page: str = ""
    case_id: str | None = None
    revision: int | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, url: str | None) -> "Address":
        """The address that a URL names. A malformed revision becomes 0, which no case has."""
        parts = urlsplit(url or "")
        path = unquote(parts.path).removeprefix(prefix())
        if not (match := CASE_PATH.fullmatch(path)):
            return cls(path.strip("/"))
        query = dict(parse_qsl(parts.query, keep_blank_values=True))
        number = query.get("v")
        revision = None if number is None else int(number) if re.fullmatch("[0-9]{1,9}", number) else 0
        changes = {name: _decoded(text) for name, text in query.items() if "." in name or name == ROUNDS}
        return cls(match["page"] or "", match["case_id"], revision, changes)

    @property
    def url(self) -> str:
        """The path under the prefix, with the revision and the changed settings as its query."""
        if self.case_id is None:
            return prefix() + self.page
        query = {"v": self.revision} if self.revision else {}
        text = urlencode(query | {name: _encoded(value) for name, value in sorted(self.changes.items())})
        return f"{prefix()}cases/{self.case_id}/{self.page}".rstrip("/") + (f"?{text}" if text else "")


def is_page_option(name: str) -> bool:
    """Whether a name among an address's changes says what a page shows, and is no part of the analysis."""
    return name.partition(".")[0] in PAGES_WITH_OPTIONS


def prefix() -> str:
    """The path that the dashboard is served under, with a slash at each end."""
    return current_app.config["PATH_PREFIX"]


def _encoded(value: Any) -> Any:
    if isinstance(value, str) and _decoded(value) == value:
        return value
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def _decoded(text: str) -> Any:
    try:
        # JavaScript's JSON has no NaN or Infinity: there they are text.
        return json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        return text


def configured_prefix() -> str:
    """The path in PRIMAFACIE_PATH_PREFIX, checked, with a slash at each end."""
    parts = [part for part in os.environ.get("PRIMAFACIE_PATH_PREFIX", "").split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise InputError("PRIMAFACIE_PATH_PREFIX is a path of letters, digits and dashes, such as /evidence.")
    return "/".join(["", *parts, ""])
