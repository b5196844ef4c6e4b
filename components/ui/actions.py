"""What a callback can ask the browser to do."""

import secrets
from typing import Any

from dash import set_props

from analytics.direction import in_reading_order
from analytics.json_values import json_value
from components.ui.blocks import Changes
from components.ui.setting_words import with_labels


def change(changes: Changes) -> None:
    """Changes settings in this browser's view, as a control would."""
    _order(changes=json_value(dict(changes)))


def go(url: str, notice: str = "", saved_draft: bool = False) -> None:
    """Loads another address, and shows a notice there. The browser asks first if a draft would be lost."""
    _order(go=url, notice=with_labels(notice), saved_draft=saved_draft)


def tell(notice: str, is_error: bool = False) -> None:
    """Shows a notice in this browser, without leaving the page."""
    _order(notice=with_labels(notice), is_error=is_error)


def _order(**order: Any) -> None:
    if "notice" in order:
        order["notice"] = in_reading_order(order["notice"])
    set_props("order", {"data": order | {"nonce": secrets.token_hex(4)}})
