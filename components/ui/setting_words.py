"""A view's revision and changed settings, in words."""

from collections.abc import Mapping
from typing import Any

from analytics.case.analysis import SECTIONS
from components.ui.address import is_page_option


def changes_in_words(revision: int, changes: Mapping[str, Any]) -> str:
    """Such as "Revision 2. Roughness: 10", or "Revision 2, as saved"."""

    def told(path: str, value: Any) -> str:
        section, _, name = path.partition(".")
        field = SECTIONS[section].model_fields.get(name) if section in SECTIONS else None
        text = ", ".join(map(str, value)) or "none" if isinstance(value, list) else value
        return f"{field.title if field else path}: {'automatic' if value is None else text}"

    listed = "; ".join(told(path, value) for path, value in changes.items() if not is_page_option(path))
    return f"Revision {revision}" + (f". {listed}" if listed else ", as saved")
