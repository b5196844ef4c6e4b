"""The one reader of results' headlines, for the verdicts, the bridge, the report's numbers and the JSON."""

from collections.abc import Callable
from typing import cast

from analytics.findings.hiring import HiringStudy, benchmark_of, has_only_hires
from analytics.methods.curves.method import CURVES
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.headline import Headline
from analytics.methods.method import Inputs
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE

# By section, for each method that can give a verdict.
HEADLINES: dict[str, Callable[[Inputs], tuple[Headline, ...]]] = {
    SURFACE.section: lambda study: study.shown(SURFACE).headlines,
    EXPLANATIONS.section: lambda study: (study.result(EXPLANATIONS).headline,),
    SELECTION.section: lambda study: (study.result(SELECTION).headline,),
    CURVES.section: lambda study: (study.result(CURVES).headline,),
    PAY.section: lambda study: study.result(PAY).headlines,
}


def headlines(study: Inputs, section: str) -> tuple[Headline, ...]:
    """A section's headlines: one for each plaintiff or pay group, or else one for the whole workforce."""
    hiring = cast(HiringStudy, study)
    is_of_hires = section == SELECTION.section and study.uses_flow(section) and has_only_hires(hiring)
    if is_of_hires and (market := benchmark_of(hiring)):
        return (market.headline,)
    return HEADLINES[section](study)
