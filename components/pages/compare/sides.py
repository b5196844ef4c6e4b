"""What a view can be compared with, and how a link names it.

`compare.theirs` is `bundle SHA`, `revision N`, or `revision N {changes}` for a scenario. None of these ever
changes, so a link keeps showing the same comparison.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analytics.case.study import Study
from analytics.compare.side import Side
from analytics.errors import InputError
from cache.bundles import Bundle
from components.ui.address import Address
from components.ui.setting_words import changes_in_words
from components.ui.view import View, savable_changes

THEIRS, MEASURE = "compare.theirs", "compare.measure"
STORED = re.compile(r"revision ([0-9]{1,9})(?: (\{.*\}))?", re.DOTALL)
NO_SUCH = "The link names something to compare with that this case does not have.", "Choose another."


def choices(view: View) -> dict[str, str]:
    """The name of each bundle, scenario and revision, by its value in a link."""
    bundles, scenarios = view.workspace.bundles.all(view.case.id), view.workspace.scenarios.all(view.case.id)
    found = {bundle_key(one): f"Bundle “{one.name}” ({one.digest[:6]})" for one in reversed(bundles)}
    for one in sorted(scenarios, key=lambda one: not one.of_record):
        kind = "Opinion of record" if one.of_record else "Scenario"
        found.setdefault(_key(one.revision, one.changes), f"{kind} “{one.name}”")
    for number in range(view.case.latest, 0, -1):
        found.setdefault(_key(number, {}), changes_in_words(number, {}))
    return found


def bundle_key(bundle: Bundle) -> str:
    """A bundle's value in a link."""
    return f"bundle {bundle.digest[:12]}"


def own_key(view: View) -> str:
    """The value by which a link would name the view itself."""
    return _key(view.revision.number, savable_changes(view))


def our_side(view: View, study: Study) -> Side:
    """The study in view, under its scenario's name if it has one."""
    unnamed = changes_in_words(view.revision.number, savable_changes(view))
    return Side(choices(view).get(own_key(view), unnamed), study)


def their_side(view: View, ours: Study) -> Side | None:
    """The side that the address names, on our study's engine; None if it names none."""
    key = view.address.changes.get(THEIRS)
    if key is None:
        return None
    name = choices(view).get(str(key))
    for bundle in view.workspace.bundles.all(view.case.id):
        if key == bundle_key(bundle):
            files = {each: view.workspace.files.get(view.case.id, sha) for each, sha in bundle.files.items()}
            study = replace(ours, analysis=bundle.analysis, files=files, confirmed=True)
            return Side(str(name), study, bundle.stated, bundle.version)
    if not (match := STORED.fullmatch(str(key))):
        raise InputError(*NO_SUCH)
    try:
        number, changes = int(match[1]), json.loads(match[2] or "{}")
    except (ValueError, RecursionError):
        raise InputError(*NO_SUCH) from None
    study = replace(view, asked=Address("compare", view.case.id, number, changes)).study
    return Side(name or changes_in_words(number, changes), replace(study, engine=ours.engine))


def _key(revision: int, changes: Mapping[str, Any]) -> str:
    written = json.dumps(changes, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return f"revision {revision} {written}" if changes else f"revision {revision}"
