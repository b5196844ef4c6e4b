"""What the selection tests give to Findings."""

from analytics.case.study import Study
from analytics.claim.comparison import name_of
from analytics.findings.hiring import has_only_hires
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.plaintiffs import PlaintiffTests
from analytics.methods.selection.result import SelectionResult
from components.pages.selection import words
from components.ui import wording
from components.ui.blocks import Link, Text
from components.ui.finding import NONE, TWO_SIDED, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """The tests of each plaintiff's day and quarters, and the stratified test."""
    if study.uses_flow(SELECTION.section) and has_only_hires(study):
        return Contribution()  # the labour market is all that Findings has, and so is told in its opening
    result = study.result(SELECTION)
    if result.disclosure:
        return _of_disclosure(result)
    rows = [[_that_day(result, tests) for tests in result.plaintiffs]] if result.plaintiffs else []
    if rows and result.comparison.is_by_age:
        rows.append([_quarterly(result, tests) for tests in result.plaintiffs])
    pooling = Text(
        [Link("Pooling the strata", "selection"), " gives another answer than keeping them apart."]
    )
    return Contribution(
        at_plaintiffs=rows,
        overall=[_stratified(result)],
        limits=[pooling] if result.pooling_misleads else [],
        warnings=result.warnings,
        notes=result.notes,
    )


def _of_disclosure(result: SelectionResult) -> Contribution:
    """The test within titles, with the pooled one beside it."""
    pooled, found = result.pooled, [_stratified(result)]
    protected, others = words.shares(pooled)
    if len(result.strata) > 1 and pooled.fisher:
        p = pooled.fisher.p_two_sided
        found.append(
            Finding(
                "pooled",
                "the pooled test",
                TWO_SIDED,
                f"{result.protected} against {result.others}, whatever their job",
                Link(wording.p_equals(p), "selection"),
                f"odds ratio {wording.ratio(pooled.ratio)}; {protected} selected against {others}",
            )
        )
    reference, group = result.comparison.names()
    opening = "Pooling all jobs" if len(result.strata) > 1 else "In all"
    counts = f"{opening}, {protected} {group.phrase} were selected, and {others} {reference.phrase}."
    return Contribution(
        overall=found,
        limits=[Text(" ".join([counts, *words.left_uncompared(result)])), Text(words.DISCLOSURE_LIMITS)],
        warnings=result.warnings,
        notes=result.notes,
    )


def _groups(result: SelectionResult, protected: str) -> str:
    only = f"among {name_of(result.settings.include).phrase}" if result.settings.include else ""
    return ", ".join(
        filter(None, (f"{protected} against {result.others}", result.comparison.likeness_in_words, only))
    )


def _that_day(result: SelectionResult, tests: PlaintiffTests) -> Finding:
    day = tests.that_day
    method = "the exact test of that day" if result.comparison.within else "Fisher's test of that day"
    if day is None or day.fisher is None:
        why = tests.note or (day.note if day else "")
        return Finding("day", method, TWO_SIDED, "", Link(NONE, "selection"), why or "")
    counts = map(
        wording.count, (day.protected_adverse, day.protected_total, day.others_adverse, day.others_total)
    )
    return Finding(
        "day",
        method,
        TWO_SIDED,
        _groups(result, day.name),
        Link(wording.p_equals(day.fisher.p_two_sided), "selection"),
        "{} of {} {chosen} against {} of {}; ".format(*counts, chosen=result.outcome.chosen)
        + f"odds ratio {wording.ratio(day.ratio)}, {wording.interval(day.ratio)}",
    )


def _quarterly(result: SelectionResult, tests: PlaintiffTests) -> Finding:
    method = "the signed-rank test of quarters"
    rates = tests.quarterly
    if rates is None or (test := rates.test) is None:
        why = "The quarterly rates never differ." if rates else tests.note
        return Finding("quarters", method, TWO_SIDED, "", Link(NONE, "selection"), why or "")
    groups = f"{rates.ages} against {rates.younger_ages}"
    return Finding(
        "quarters",
        method,
        TWO_SIDED,
        f"{groups}, ignoring units" if result.comparison.within else groups,
        Link(wording.p_equals(test.p_two_sided), "selection"),
        f"rates differed in {wording.counted(test.pairs, 'quarter')}",
    )


def _stratified(result: SelectionResult) -> Finding:
    headline = result.headline
    expected = wording.number(headline.expected, 1)
    size = f"{wording.count(headline.observed or 0)} {words.counted_as(result)} against {expected} expected"
    if headline.ratio is not None:
        size = f"Mantel-Haenszel odds ratio {wording.ratio(headline.ratio)}; {size}"
    groups = f"{_groups(result, result.protected)}, in {words.strata_compared(result)}"
    return Finding(
        "selection",
        "the stratified test"
        if len(result.strata) > 1 or result.settings.needs == "flow"
        else "Fisher's test",
        TWO_SIDED,
        _groups(result, result.protected) if result.disclosure else groups,
        Link(wording.p_equals(headline.p), "selection"),
        size,
    )
