"""Settings as a page words them: by their labels, where an analysis file and the command line have keys."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, get_args, get_origin

from analytics.case.analysis import SECTIONS, Analysis
from analytics.claim.parties import ROUNDS, Round
from analytics.errors import LACKS_FILE
from analytics.notices import Notice
from analytics.records.words import quoted
from analytics.settings import Settings
from components.ui.address import is_page_option

# Quoted text is matched too, so that backticks in a user's own words are passed over.
QUOTED_OR_KEY = re.compile(r"“[^”]*”|`(?P<key>[^`]+)`")
# A fault between two settings is reported under their section, whose key means nothing on a page.
OF_A_SECTION = re.compile(rf"^Setting `(?:{'|'.join(SECTIONS)})`: (.)")
LIMITS = {"at_least": "at least", "at_most": "at most", "as_of": "as of"}  # of a rule


def with_labels(message: str, sections: Sequence[str] = ()) -> str:
    """The message with each setting's label in place of its key in backticks.

    `sections` are those of the page that shows it. A key that names no one setting stays as it is.
    """
    if "`" not in message or (isinstance(message, Notice) and message.code == LACKS_FILE):
        return message  # that notice says what to write in an analysis file

    def replacement(match: re.Match[str]) -> str:
        label = _label(match["key"], sections) if match["key"] else None
        return label or match[0]

    return QUOTED_OR_KEY.sub(replacement, OF_A_SECTION.sub(lambda match: match[1].upper(), message))


def changes_in_words(revision: int, changes: Mapping[str, Any]) -> str:
    """Such as "Revision 2. Roughness: 10", or "Revision 2, as saved"."""
    settings = {path: value for path, value in changes.items() if not is_page_option(path)}
    return (
        f"Revision {revision}. {changes_listed(settings)}" if settings else f"Revision {revision}, as saved"
    )


def offer_in_words(changes: Mapping[str, Any], analysis: Analysis) -> str:
    """The words on a button that makes the changes, such as "Set “Roughness” to 10"."""
    if names := _taken_off(changes, analysis):
        return f"Leave out {quoted(names)}"

    def step(path: str, value: Any) -> str:
        if path == ROUNDS:
            return "judge each round on the day that it was decided" if value else "remove the rounds"
        if path == "columns.kinds" and value and isinstance(list(value.values())[-1], list):
            return "confirm that order"
        if path == "comparison.closures_of" and value:
            return "set the closures apart"
        if path == "flow.actions" and value:
            return "confirm these actions"
        label = _label(path) or path
        if isinstance(value, bool):
            return f"turn {'on' if value else 'off'} {label}"
        return f"reset {label}" if value is None else f"set {label} to {_value_at(path, value)}"

    steps = " and ".join(step(path, value) for path, value in changes.items())
    return steps[0].upper() + steps[1:]


def _taken_off(changes: Mapping[str, Any], analysis: Analysis) -> list[str]:
    """The columns that the changes take off lists, where that is all they do."""
    names: list[str] = []
    for path, value in changes.items():
        section, _, name = path.partition(".")
        now = getattr(getattr(analysis, section, None), name, None)
        if not (isinstance(now, tuple) and isinstance(value, list | tuple)):
            return []
        if not (all(isinstance(one, str) for one in now) and all(one in now for one in value)):
            return []
        names += [one for one in now if one not in (*value, *names)]
    return names


def _label(key: str, sections: Sequence[str] = ()) -> str | None:
    """The quoted label of `section.name`, or of a bare name.

    A bare name is the flow data's if it has one such, since its notices are on every page. Otherwise it
    belongs to the page's own sections, or to any section if all that have it label it alike.
    """
    if key == ROUNDS and "anticipatory" not in sections:  # whose sampler has rounds of its own
        return "“Rounds”"
    if key in ("plaintiffs", "events"):
        return f"“{key.capitalize()}”"
    if "." in key:
        section, name, *part = key.split(".", 2)
        if not (title := _title(section, name)):
            return None
        if part and (place := part[0].partition(".")[0]).isdigit():
            return f"“{title}” (entry {int(place) + 1})"
        return f"“{title}” ({part[0]})" if part else f"“{title}”"
    for section in ("flow", *reversed(sections)):
        if title := _title(section, key):
            return f"“{title}”"
    titles = {_title(section, key) for section in SECTIONS} - {None}
    return f"“{titles.pop()}”" if len(titles) == 1 else None


def _title(section: str, name: str) -> str | None:
    field = SECTIONS[section].model_fields.get(name) if section in SECTIONS else None
    return field.title if field else None


def changes_listed(changes: Mapping[str, Any]) -> str:
    """Such as "Roughness: 10; Compare within: none"."""

    def name_of(path: str) -> str:
        section, _, name = path.partition(".")
        return "Rounds" if path == ROUNDS else _title(section, name) or path

    return "; ".join(f"{name_of(path)}: {_value_at(path, value)}" for path, value in changes.items())


def _value_at(path: str, value: Any) -> str:
    """A setting that holds other settings, as a pinned one does, lists those by their labels."""
    section, _, name = path.partition(".")
    field = SECTIONS[section].model_fields.get(name) if section in SECTIONS else None
    kinds = [kind for kind in get_args(field.annotation) if get_origin(kind) is None] if field else []
    inner = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Settings)), None)
    if not (inner and isinstance(value, dict) and value.keys() <= inner.model_fields.keys()):
        return value_in_words(value)
    labelled = {inner.model_fields[key].title or key: one for key, one in value.items()}
    return value_in_words(labelled) if labelled else "the defaults"


def value_in_words(value: Any) -> str:
    """A setting's value, without the brackets and quotes of an analysis file."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict) and "date" in value and value.keys() <= Round.model_fields.keys():  # a round
        return f"{value['date']} to {value['until']}" if value.get("until") else str(value["date"])
    if isinstance(value, dict):
        given = {LIMITS.get(name, name): one for name, one in value.items() if one is not None}
        return ", ".join(f"{name} {value_in_words(one)}" for name, one in given.items()) or "none"
    if isinstance(value, list | tuple):
        return ", ".join(map(value_in_words, value)) or "none"
    return "automatic" if value is None else str(value)
