"""Pages that need no script and no sign-in: forms for passwords, and refusals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import Response, jsonify, render_template_string, request
from werkzeug.exceptions import HTTPException

from analytics.direction import in_reading_order
from analytics.errors import InputError
from cache.unexpected_errors import explained, is_disk_full
from components.ui.address import prefix
from components.ui.setting_words import with_labels
from components.web.static_files import STYLESHEET, asset_url

TEMPLATE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }} · Prima Facie</title><link rel="icon" href="{{ prefix }}assets/icon.svg">
<link rel="stylesheet" href="{{ styles }}"></head>
<body><header><div class="top"><a class="brand" href="{{ prefix }}">Prima Facie</a></div></header>
<main class="plain"><h1>{{ title }}</h1>
{% if text %}<p>{{ text }}</p>{% endif %}
{% if problem %}<p class="problem" role="alert">{{ problem }}</p>{% endif %}
{% if form %}<form method="post" action="{{ prefix }}{{ form.path }}">
<input type="hidden" name="next" value="{{ form.next }}">
{% for field in form.fields %}<label class="field"><span class="label">{{ field.label }}</span>
<input name="{{ field.name }}" type="{{ field.kind }}" autocomplete="{{ field.autocomplete }}"
 value="{{ field.value }}" autocapitalize="none" required{% if loop.first %} autofocus{% endif %}></label>
{% endfor %}<button class="primary">{{ form.button }}</button></form>
{% else %}<p><a href="{{ prefix }}">Go to your cases</a></p>{% endif %}
</main></body></html>"""

# The answer for a case that is not one's own must not differ from that for one that does not exist.
REFUSALS = {
    401: ("Sign in", "You have been signed out. Reload the page to sign in again."),
    403: ("Not allowed", "Your role does not allow that."),
    404: (
        "Not found",
        "There is nothing here that you can open. Check the link, or ask an expert on the case to add you.",
    ),
    413: ("Too large", "That is larger than this server accepts."),
}


@dataclass(frozen=True)
class Field:
    """One labelled box of a form."""

    name: str
    label: str
    autocomplete: str
    value: str = ""

    @property
    def kind(self) -> str:
        """The input's HTML type, which hides what is typed if it is a password."""
        return "password" if self.autocomplete.endswith("password") else "text"


@dataclass(frozen=True)
class Form:
    """A form on a plain page, which posts to `path`."""

    path: str
    button: str
    fields: Sequence[Field]
    next: str = ""  # where to go afterwards


def plain_page(title: str, status: int = 200, **parts: Any) -> Response:
    """A simple HTML page, outside Dash. The parts are `text`, `problem` and `form`. Flask escapes them."""
    parts |= {"title": title, "prefix": prefix(), "styles": asset_url(prefix(), STYLESHEET)}
    return Response(render_template_string(TEMPLATE, **parts), status)


def wants_page() -> bool:
    """Whether a browser's window asked, and not one of our scripts."""
    return "text/html" in request.headers.get("Accept", "") or request.endpoint in (
        prefix(),
        f"{prefix()}<path:path>",
    )


def refusal(error: Exception) -> Response:
    """The response that explains an error, with its status: a page for a window, and JSON for a script."""
    if isinstance(error, HTTPException):
        status = error.code or 500
        title, text = REFUSALS.get(status, (error.name, "The server cannot use that request."))
        text = vars(error).get("description") or text
    else:
        status = 400 if isinstance(error, InputError) else 507 if is_disk_full(error) else 500
        title, text = "That did not work", in_reading_order(with_labels(explained(error)))
    response = plain_page(title, text=text) if wants_page() else jsonify(error=text)
    response.status_code = status
    return response
