"""The checklist of Findings: a row for each challenge that was tried."""

from analytics.case.study import Study
from analytics.findings.challenges import Challenge, Check, State, challenges_to, whole_group
from cache.engine import NotReady
from components.pages.methods import METHOD_PAGES
from components.ui.blocks import Link, Phrase, TableBlock, Waiting

MARKS = {State.HOLDS: "✓", State.IN_DOUBT: "⚠", State.OPEN: "–"}
SLUGS = {"flow": "data"} | {page.method.section: page.slug for page in METHOD_PAGES}
# The exhibit to unfold, by the code of the challenge.
EXHIBITS = {"cutoff": "cutoff-p", "one-unit": "units", "missing-rows": "set-aside"}


def checklist(study: Study, pending: dict[str, Waiting]) -> TableBlock:
    """A row for each challenge. One that is still at work says so, and is added to `pending`."""
    whole = whole_group(study)
    rows: list[list[Phrase]] = []
    for challenge in challenges_to(whole):
        try:
            check = challenge.tried(study, whole)
        except NotReady as waited:
            check = Check(State.OPEN, "Being worked out…")
            pending.setdefault(waited.job.key, Waiting(waited.job, f"Working out: {challenge.title}"))
        if check:
            rows.append([_link(challenge, check), f"{MARKS[check.state]} {check.sentence}"])
    return TableBlock("challenges", "Overall, does it hold?", ("Challenge", "Result"), rows)


def _link(challenge: Challenge, check: Check) -> Link:
    exhibit = "" if check.changes else EXHIBITS.get(challenge.code, "")
    return Link(challenge.title, SLUGS[check.section or challenge.section], check.changes, exhibit)
