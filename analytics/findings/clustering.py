"""Where repeat applicants matter: a headline clustered by person, and a plaintiff's finding held to that."""

import math
from dataclasses import replace

import numpy as np

from analytics.decisions.decisions import Decisions
from analytics.decisions.pools import Pools
from analytics.decisions.repeats import design_effects_at
from analytics.findings.judgement import Judgement, Lean
from analytics.methods.headline import Headline
from analytics.methods.method import Inputs
from analytics.notices import Notice
from analytics.stats.significance import widened_p

CLUSTERED = "clustered-by-person"
REPEATS_COULD_EXPLAIN = (
    "Some people applied many times. The replays count each application as another person's, and the result "
    "is not significant once that is allowed for."
)


def clustered(headline: Headline, effect: float) -> Headline:
    """The headline with its test's variance multiplied by a design effect; itself where that is 1."""
    if effect == 1 or headline.p is None:
        return headline
    deviations = headline.standard_deviations
    return replace(
        headline,
        standard_deviations=None if deviations is None else deviations / math.sqrt(effect),
        p=widened_p(headline.p, effect),
        design_effect=effect,
    )


def despite_repeats(study: Inputs, section: str, found: Judgement) -> Judgement:
    """A plaintiff's finding by replays, which is withheld if repeat applicants could account for it.

    The design effect is that of all dates together, so it errs towards withholding.
    """
    if found.lean in (None, Lean.UNCLEAR) or not study.log:
        return found
    assert found.p is not None and found.place is not None
    pools = Pools(study.timeline, study.compared(section).at_any_time)
    ages = tuple(plaintiff.age for plaintiff in study.judged_plaintiffs)
    effect = study.engine.compute(design_effects_at, pools, ages)[found.place]
    is_undone = effect > 1 and widened_p(found.p, effect) >= study.significance
    return found.withheld(REPEATS_COULD_EXPLAIN if is_undone else None)


def repeats_notice(decisions: Decisions, effect: float) -> Notice | None:
    """The notice that the verdict is clustered by person, if it is."""
    if effect == 1:
        return None
    each = np.bincount(decisions.person)
    return Notice(
        CLUSTERED,
        f"{int((each > 1).sum()):,} people made {int(each[each > 1].sum()):,} of the {int(each.sum()):,} "
        f"applications. The results for the whole group and for each stage allow for that, which makes the "
        f"whole group's standard deviation {math.sqrt(effect):.2f} times as large. A plaintiff's finding is "
        "given only if it survives the same allowance. The other tests and probabilities count every "
        "application as another person's, and so overstate the evidence.",
    )
