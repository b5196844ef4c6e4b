"""The one reader of results' headlines, for the verdicts, the bridge, the report's numbers and the JSON."""

from collections.abc import Callable
from typing import cast

from analytics.findings.clustering import clustered
from analytics.findings.hiring import HiringStudy, benchmark_of, design_effect_of, has_only_hires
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
    if section in (SELECTION.section, EXPLANATIONS.section) and study.uses_flow(section) and study.log:
        hiring = cast(HiringStudy, study)
        if section == SELECTION.section and has_only_hires(hiring) and (market := benchmark_of(hiring)):
            return (market.headline,)
        return tuple(clustered(one, design_effect_of(hiring)) for one in HEADLINES[section](study))
    return HEADLINES[section](study)
