"""The checklist of Findings: a row for each challenge that was tried."""

from analytics.case.study import Study
from analytics.findings.challenges import Challenge, Check, State, challenges_to, whole_group
from cache.engine import NotReady
from components.pages.findings import flaws
from components.pages.methods import METHOD_PAGES
from components.ui.blocks import Block, Details, Link, Phrase, TableBlock, Waiting

TITLE, COLUMNS = "Does it hold?", ("Challenge", "Result")
MARKS = {State.HOLDS: "✓", State.IN_DOUBT: "⚠", State.OPEN: "–"}
SLUGS = {"flow": "data", "findings": "findings"} | {page.method.section: page.slug for page in METHOD_PAGES}
LEGEND = "✓ leaves the finding as it is, ⚠ gives a reason for caution, and – leaves the question open."
# The exhibit to unfold, by the code of the challenge.
EXHIBITS = {"cutoff": "cutoff-p", "one-unit": "units", "missing-rows": "set-aside"}


def checklist(
    study: Study, pending: dict[str, Waiting], in_report: bool = False
) -> tuple[list[Block], list[Block]]:
    """A row for each challenge: the table to show, and any to fold away.

    One that is still at work says so, and is added to `pending`.
    """
    whole = whole_group(study)
    rows: list[tuple[State, list[Phrase]]] = []
    for challenge in challenges_to(study, whole):
        try:
            check = challenge.tried(study, whole)
        except NotReady as waited:
            check = Check(State.OPEN, "Being worked out…")
            pending.setdefault(waited.job.key, Waiting(waited.job, f"Working out: {challenge.title}"))
        if check:
            rows.append((check.state, [_link(challenge, check), f"{MARKS[check.state]} {check.sentence}"]))
    if not (pending or _has_finding(study) or any(state is State.IN_DOUBT for state, _ in rows)):
        return [], []  # a tick would suggest that something holds
    every_row = [row for _, row in rows]
    held = [row for state, row in rows if state is State.HOLDS]
    if in_report:
        return [TableBlock("challenges", "Checks on the finding", COLUMNS, every_row, LEGEND)], []
    if not (study.plaintiffs and len(held) > 1):
        return [TableBlock("challenges", TITLE, COLUMNS, every_row)], []
    # The plaintiffs' rows need the room, so the challenges that change nothing are folded away.
    shown = [row for state, row in rows if state is not State.HOLDS]
    name = "Others" if shown else f"All {len(held)} challenges"
    shown.append([Link(name, "findings", exhibit="held"), f"{MARKS[State.HOLDS]} Unchanged"])
    folded = TableBlock("held", "Challenges that change nothing", COLUMNS, held)
    return [TableBlock("challenges", TITLE, COLUMNS, shown)], [Details("The other challenges", [folded])]


def _has_finding(study: Study) -> bool:
    """Whether there is anything to challenge, though it may be withheld or still being checked."""
    if not study.is_checked or flaws.withholds(study):
        return True
    whole, verdicts = whole_group(study), study.verdict_by(study.primary).verdicts
    return bool(whole and whole.lean) or any(one.given.lean for one in verdicts)


def _link(challenge: Challenge, check: Check) -> Link:
    exhibit = "" if check.changes else EXHIBITS.get(challenge.code, "")
    return Link(challenge.title, SLUGS[check.section or challenge.section], check.changes, exhibit)
