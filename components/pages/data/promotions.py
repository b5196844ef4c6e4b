"""What the Data page and the report say of the promotions that were found in the job history."""

from contextlib import suppress

import numpy as np

from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION
from analytics.decisions.promotions.adapter import Promotions
from analytics.decisions.promotions.steps import grade_column, grades_held
from analytics.errors import InputError
from analytics.records.columns.meaning import grades_in_order
from analytics.records.flow import INVOLUNTARY, YEAR
from analytics.records.words import natural_order, value_key
from components.ui import wording
from components.ui.blocks import Block, Listing, TableBlock, Text, attempt, cautions

OUTSIDE = {
    "employee": "Employee",
    "where": "In the records",
    "date": "Promoted on",
    "grade": "From grade",
    "days_in_grade": "Days in grade",
}


def promotions_found(study: Study) -> list[Block]:
    """The count, the warnings and the tables; nothing in a case about another outcome."""
    if not (study.claim.words is PROMOTION and study.confirmed):
        return []
    return attempt(lambda: _found(study), activity="Finding the promotions")


def account(found: Promotions) -> Text:
    """The sentences on what counts as a promotion, and how many there were."""
    total = wording.counted(found.from_pools + len(found.outside), "promotion")
    return Text(f"The job history shows {total} in the window. {found.rule}")


def _found(study: Study) -> list[Block]:
    found = study.promotions
    blocks = [account(found), *cautions(found.warnings)]
    if grade := grade_column(study.flow, study.analysis.promotions):
        blocks.append(_by_grade(found, grade, _order(study, grade)))
    if len(found.outside):
        frame = found.outside.dropna(axis="columns", how="all").rename(columns=OUTSIDE)
        blocks.append(Listing("outside-the-pool", "Promotions from outside the pool", frame))
    return blocks


def _order(study: Study, grade: str) -> list[str]:
    """The keys of the grades from the lowest; none where they have no order, as actions need none."""
    with suppress(InputError):
        return list(map(value_key, grades_in_order(grades_held(study.flow, grade), grade)))
    return []


def _by_grade(found: Promotions, grade: str, order: list[str]) -> TableBlock:
    stays = found.timeline
    held, rows = stays.columns[grade], []
    place = {key: at for at, key in enumerate(order)}
    for name in sorted(held.unique(), key=lambda one: (place.get(value_key(one), -1), natural_order(one))):
        own = (held == name).to_numpy()
        people, years = len(np.unique(stays.person[own])), (stays.exit - stays.entry)[own].sum() / YEAR
        promoted = (stays.cause[own] == INVOLUNTARY).sum()
        rows.append([name, wording.count(people), wording.count(years), wording.count(promoted)])
    columns = [grade, "Employees ever in its pool", "Years in the pool", "Promoted from it"]
    return TableBlock("promotions-by-grade", "Promotions from each grade", columns, rows)
