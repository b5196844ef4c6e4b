"""What confirming a reading would change: its counts and its finding, beside the last confirmed one's."""

from contextlib import suppress
from dataclasses import replace

from dash import html

from analytics.case.analysis import READINGS
from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.words import capitalised
from cache.cases import Revision
from components.ui import wording
from components.ui.blocks import Block, Note, Widget, attempt
from components.ui.controls import table
from components.ui.view import View

COUNTS = {
    "employees": "Employees",
    "involuntary": "Involuntary terminations",
    "other_exits": "Other exits",
    "applications": "Applications",
    "offers": "Offers",
    "withdrawals": "Withdrawals",
}
NONE = "–"


def what_changes(view: View) -> list[Block]:
    """The table of what differs; nothing for a first reading, or while either reading cannot finish."""
    confirmed = _last_confirmed(view)
    if confirmed is None:
        return []
    # Both under the comparison in view, so that only the files and their reading differ.
    readings = {section: getattr(confirmed.analysis, section) for section in READINGS}
    files = {name: view.workspace.files.get(view.case.id, digest) for name, digest in confirmed.files.items()}
    now = replace(view.study, confirmed=True)
    then = replace(now, analysis=view.analysis.model_copy(update=readings), files={**now.files, **files})
    return attempt(lambda: _compared(then, now), activity="Comparing with the confirmed reading")


def _last_confirmed(view: View) -> Revision | None:
    cases, numbers = view.workspace.cases, range(view.revision.number, 0, -1)
    revisions = (cases.revision(view.case.id, number) for number in numbers)
    return next((one for one in revisions if one and one.confirmed), None)


def _compared(then: Study, now: Study) -> list[Block]:
    try:
        before, after = _facts(then), _facts(now)
    except InputError:  # the answer says why
        return []
    pairs = {name: (before.get(name, NONE), after.get(name, NONE)) for name in before | after}
    rows = [(name, old, new) for name, (old, new) in pairs.items() if old != new]
    if not rows:
        return [Note("The counts and the finding are the same as in the confirmed reading.")]
    listing = table(("What changes", "As last confirmed", "In this reading"), rows)
    return [Widget(html.Div(listing, className="what-changes"))]


def _facts(study: Study) -> dict[str, str]:
    flow = study.intake.flow
    totals = study.log.totals if study.log else flow.totals
    facts: dict[str, str] = {
        label: wording.count(totals[name]) for name, label in COUNTS.items() if name in totals
    }
    if flow.is_dated:
        facts["Window"] = f"{wording.day(flow.window.start)} to {wording.day(flow.window.end)}"
    with suppress(InputError):  # the comparison may not fit these files
        pattern = study.pattern
        if pattern and (found := pattern.headline).expected is not None:
            facts[f"{capitalised(study.claim.words.nouns)} in the protected group"] = (
                f"{wording.count(found.observed or 0)}, against {wording.number(found.expected, 1)} expected"
            )
        if pattern and pattern.lean and pattern.p is not None:
            facts["Finding"] = f"{capitalised(pattern.lean.value)} ({wording.p_equals(pattern.p)})"
    return facts
