"""How the surface and its companions say who was compared, where the comparison makes people alike."""

from analytics.claim.comparison import Comparison
from analytics.decisions.adjustment import Adjustment
from analytics.records.words import mid_sentence
from analytics.stats.ratio import Ratio
from components.ui import wording
from components.ui.blocks import Block, Note


def among(comparison: Comparison, sentence: str) -> str:
    """The sentence, opened by the ways in which those compared are alike, if there are any."""
    if not comparison.adjusts:
        return sentence
    return f"Among {comparison.words.people} {comparison.alike_in_words}, {mid_sentence(sentence)}"


def allowing(comparison: Comparison) -> str:
    """The words ", allowing for Unit and tenure" to end a label with, or nothing."""
    return f", allowing for {comparison.likeness_in_brief}" if comparison.adjusts else ""


def beside(unadjusted: float | None) -> str:
    """The sentence that follows an adjusted probability with the unadjusted one, if there is one."""
    return "" if unadjusted is None else f" Unadjusted, it is {wording.probability(unadjusted)}."


def in_a_row(unadjusted: float | None) -> str:
    """The words that end a label, or a row of Findings, with the unadjusted probability, if there is one."""
    return "" if unadjusted is None else f"; unadjusted probability {wording.probability(unadjusted)}"


def unadjusted_line(probability: float | None, ratio: Ratio | None) -> str:
    """The line of a card that gives the unadjusted probability and odds ratio."""
    return f"Unadjusted: {wording.probability(probability)}, with an odds ratio of {wording.ratio(ratio)}."


def uncompared(comparison: Comparison, account: Adjustment | None) -> list[Block]:
    """The note on how many of those chosen had nobody to be compared with, if any had."""
    if not (account and account.uncompared):
        return []
    total = f"the {wording.counted(account.terminations, comparison.words.noun)} counted here"
    where = f"in their {wording.listed(comparison.within)} " if comparison.within else ""
    alike = "age band" if comparison.is_by_age else "group"
    return [
        Note(
            f"{wording.count(account.uncompared)} of {total} had nobody to be compared with: {where}at that "
            f"time, nobody was {comparison.words.passed_over} or all were of one {alike}."
        )
    ]
