"""A headline's test and interval, clustered by person where repeat applicants matter."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from analytics.decisions.decisions import Decisions
from analytics.methods.headline import Headline
from analytics.notices import Notice
from analytics.stats.ratio import Ratio
from analytics.stats.significance import normal_p

CLUSTERED = "clustered-by-person"


def clustered(headline: Headline, effect: float) -> Headline:
    """The headline with its variance multiplied by a design effect; itself where that is 1."""
    if effect == 1 or headline.p is None:
        return headline
    wider, ratio = math.sqrt(effect), headline.ratio
    if ratio and math.isfinite(ratio.log):
        low, high = (ratio.log + wider * (limit - ratio.log) for limit in ratio.log_limits)
        ratio = Ratio.of_logs(ratio.log, low, high, ratio.level, ratio.kind)
    elif ratio:  # an infinite ratio has one exact limit, which no longer holds
        ratio = None
    deviations = headline.standard_deviations
    return replace(
        headline,
        ratio=ratio,
        standard_deviations=None if deviations is None else deviations / wider,
        p=normal_p(float(ndtri(headline.p / 2)) / wider)[1],
        design_effect=effect,
    )


def repeats_notice(decisions: Decisions, effect: float) -> Notice | None:
    """The notice that the verdict is clustered by person, if it is."""
    if effect == 1:
        return None
    each = np.bincount(decisions.person)
    return Notice(
        CLUSTERED,
        f"{int((each > 1).sum()):,} people made {int(each[each > 1].sum()):,} of the {int(each.sum()):,} "
        f"applications. The findings on the whole group and on each stage are clustered by person, which "
        f"makes a standard deviation {math.sqrt(effect):.2f} times as large. The other tests count every "
        "application as another person's, and so overstate the evidence.",
    )
