"""The finding on the whole protected group in words, with the earlier decisions as background."""

from contextlib import suppress

from analytics.case.study import Study
from analytics.claim.comparison import GroupName, name_of
from analytics.decisions.decisions import Adapter
from analytics.decisions.plain_list import PlainList
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.findings.at_issue import decisions_at_issue, judge_background
from analytics.findings.context import context_of
from analytics.findings.pattern import Pattern
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.headline import Headline
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.typed import TypedCounts
from analytics.notices import Notice, Remedy
from components.ui import wording
from components.ui.blocks import Block, Brief, Text
from components.ui.overall import GroupCounts, Overall, by_chance

UNDATED = Notice(
    "period-without-dates",
    "These records give no dates, so every decision in them is counted, whatever the period at issue.",
)


def source_page(study: Study) -> str:
    """The page that shows the pattern's numbers in full."""
    return "selection" if study.primary == "selection" else "explanations"


def overall(study: Study, pattern: Pattern) -> Overall:
    """The counts, the size of the gap and how often chance gives it."""
    headline = pattern.headline
    if headline.observed is None or not (adapter := decisions_at_issue(study)):
        return Overall((), (), None)
    context = study.engine.compute(context_of, adapter, study.bar.level)
    names = group_names(study, adapter)
    counts = GroupCounts(source_page(study), names, adapter.outcome, headline, headline.chosen_in_all or 0)
    size = [*_shortfall(headline), *counts.size(_alike(adapter), context.unadjusted)]
    if pattern.lean and pattern.p is not None:
        size.append(by_chance(pattern.p))
    warnings = [*_about_period(study, adapter), *context.warnings, *_own_warnings(study)]
    return Overall(counts.sentence(_among(adapter)), size, counts.picture(), warnings)


def group_names(study: Study, adapter: Adapter) -> tuple[GroupName, GroupName]:
    """The reference group's name, then the protected group's."""
    if isinstance(adapter, PlainList) and study.claim.is_by_age:
        return study.claim.names()
    return study.engine.compute(context_of, adapter, study.bar.level).names


def _shortfall(headline: Headline) -> list[str]:
    if headline.shortfall is None or headline.standard_deviations is None:
        return []
    size, far = wording.number(abs(headline.shortfall), 1), wording.number(abs(headline.standard_deviations))
    gap = f"The shortfall is {size}" if headline.shortfall >= 0 else f"The gap is {size} in their favour"
    way = "more" if (headline.observed or 0) > (headline.expected or 0) else "fewer"
    called = ", called the shortfall," if headline.shortfall >= 0 else ", which is in their favour,"
    in_report = f"They had {size} {way} than expected. That gap{called} is {far} standard deviations. "
    return [Brief(f"{gap} ({far} standard deviations). ", in_report)]


def _alike(adapter: Adapter) -> str:
    if isinstance(adapter, TypedCounts):
        return "in the same stratum" if len(adapter.cells) > 1 else ""
    return adapter.comparison.alike_in_words


def _among(adapter: Adapter) -> str:
    """The opening words, where Selection counts only some people."""
    if isinstance(adapter, Pools | PlainList):
        include = (adapter.choice if isinstance(adapter, Pools) else adapter.settings).include
        return f"among {name_of(include, people=adapter.outcome.people).phrase}, " if include else ""
    return ""


def _about_period(study: Study, adapter: Adapter) -> list[Notice]:
    if not isinstance(adapter, Pools):
        return [UNDATED] if study.case_comparison.has_period else []
    own = study.compared(SELECTION.section)
    if study.claim.has_period or not own.has_period:
        return []
    dates = {"comparison.since": own.since, "comparison.until": own.until}
    changes = {name: str(day) for name, day in dates.items() if day}
    changes |= {f"selection.{name.partition('.')[2]}": None for name in changes}  # type: ignore[misc]
    fact = f"These numbers cover the whole window, though Selection counts only {own.period_in_words}."
    return [Notice("period-of-one-method", fact, Remedy("Make that the period at issue.", changes))]


def _own_warnings(study: Study) -> tuple[Notice, ...]:
    """Those of the method that reads the same decisions, where the case names it for the verdict."""
    with suppress(InputError):  # the limits say why
        if study.primary == "selection" and study.answers_claim(SELECTION.section):
            return study.result(SELECTION).warnings
        if study.primary == "explanations" and study.answers_claim(EXPLANATIONS.section):
            return study.result(EXPLANATIONS).warnings
    return ()


def background(study: Study) -> list[Block]:
    """The sentence on the decisions before the period at issue, if there were any."""
    found, since = judge_background(study), study.claim.since
    if not (found and since and found.headline.expected is not None):
        return []
    one = found.headline
    counts = f"{wording.count(one.observed or 0)} of {wording.count(one.chosen_in_all or 0)}"
    tested = "" if found.p is None else f" ({wording.p_equals(found.p)})"
    expected = f"where {wording.number(one.expected, 1)} would be expected{tested}"
    return [Text(f"As background, before {wording.day(since)} they had {counts}, {expected}.")]
