"""The tables of the Selection page."""

from dataclasses import replace

import pandas as pd

from analytics.methods.selection.one_table import TableTest
from analytics.methods.selection.result import SelectionResult
from analytics.methods.selection.stratified import CommonOddsRatio
from components.pages.selection import words
from components.ui import wording
from components.ui.blocks import Block, Listing, Note, TableBlock
from components.ui.wording import Shown

MOST_TABLE_ROWS = 15
UNINFORMATIVE = " (uninformative)"
NONE = Shown("–")
BOTH_SIDES = "p, one-sided", "p, two-sided"


def _counts(result: SelectionResult) -> tuple[str, str, str]:
    chosen = "adverse" if result.outcome.is_adverse else result.outcome.chosen
    return "Stratum", f"Protected, {chosen}", f"Others, {chosen}"


def strata(result: SelectionResult) -> list[Block]:
    """The counts and tests of each stratum and of the pooled table; many strata go in a listing."""
    columns = [*_counts(result), "Odds ratio", "Expected", "Shortfall", "SDs"]
    columns += [f"Fisher p, {words.sides(result)}", "Mid-p", "G²", "Four-fifths ratio"]
    gap = "its actual count minus that" if result.outcome.is_adverse else "that minus its actual count"
    note = (
        f"Expected is the protected group's count of {result.outcome.nouns} if dealt out by lot. "
        f"The shortfall is {gap}, and SDs is the shortfall in standard deviations. Fisher's test is "
        "exact and cautious; mid-p counts half the chance of the table seen. G² above 3.84 is significant "
        "at 5%, two-sided. The four-fifths ratio, the protected group's rate of the favourable outcome "
        "over the others', is descriptive only and no test."
    )
    rows = [_row(result, one) for one in result.strata]
    pooled = [_row(result, result.pooled)] if len(rows) > 1 else []
    if len(rows) <= MOST_TABLE_ROWS:
        title = "Each stratum and the pooled table" if pooled else "The table"
        return [TableBlock("strata", title, columns, rows + pooled, note)]
    frame = pd.DataFrame(rows, columns=columns, dtype=str)
    for name in ("Expected", "Shortfall", "SDs"):  # as numbers, so that they sort
        frame[name] = pd.Series(
            [getattr(row[columns.index(name)], "value", None) for row in rows], dtype=float
        ).round(2)
    return [
        TableBlock("pooled", "The pooled table", columns, pooled, note),
        Listing("strata", "Each stratum", frame, personal=False),
    ]


def uninformative(result: SelectionResult) -> list[Block]:
    """The table or listing of the strata that carry no information, and why; nothing if none."""
    rows = [[one.name, *words.shares(one), one.note or ""] for one in result.uninformative]
    key, title = "uninformative", "Strata that carry no information"
    columns = [*_counts(result), "Why"]
    if len(rows) > MOST_TABLE_ROWS:
        return [Listing(key, title, pd.DataFrame(rows, columns=columns, dtype=str), personal=False)]
    return [TableBlock(key, title, columns, rows)] if rows else []


def across(result: SelectionResult) -> TableBlock:
    """The table of the exact and Mantel-Haenszel tests and the estimates of the common odds ratio."""
    common, exact = result.mantel_haenszel, result.exact
    rows: list[list[str]] = []
    if exact:
        rows.append(_test_row("Exact test", exact.p_one_sided, exact.p_two_sided))
        rows.append(_test_row("Exact test, mid-p", exact.mid_p_one_sided, exact.mid_p_two_sided))
    corrected = ", corrected for continuity" if result.settings.continuity else ""
    statistic = Shown(f"χ² = {wording.number(common.statistic)}", common.statistic)
    rows += [
        _test_row(f"Mantel-Haenszel test{corrected}", common.p_one_sided, common.p_two_sided, statistic),
        _estimate_row("Mantel-Haenszel estimate", common.estimate),
        _estimate_row("Woolf estimate", result.woolf),
        _estimate_row("Logistic model", result.logistic),
    ]
    interval = wording.interval_name(result.settings.level)
    columns = ["Method", "Odds ratio", interval, "SE of its log", "Statistic", *BOTH_SIDES]
    notes = [
        "One-sided tests ask whether the protected group fared worse. With many small strata, Woolf's "
        "estimate and the logistic model are biased; the exact and Mantel-Haenszel results are not.",
        *dict.fromkeys(filter(None, (common.estimate.note, result.logistic.note))),
        *([f"For Woolf's estimate, {result.woolf.note}"] if result.woolf.note else []),
    ]
    if result.design_effect > 1:
        notes.insert(0, "This table does not allow for repeat applicants.")
    title = "Estimates and tests across strata" if len(result.strata) > 1 else "Estimates and tests"
    return TableBlock("across", title, columns, rows, " ".join(notes))


def homogeneity(result: SelectionResult) -> list[Block]:
    """The table of tests of whether the strata share one odds ratio, or a note on why there are none."""
    if not (tests := result.homogeneity):
        why = "Homogeneity needs two informative strata and an odds ratio that is neither zero nor infinite."
        return [Note(why)]
    named = {
        "Woolf": tests.woolf,
        "Breslow-Day": tests.breslow_day,
        "Breslow-Day with Tarone's correction": tests.tarone,
        "Likelihood ratio (deviance of the logistic model)": tests.likelihood_ratio,
    }
    rows = [
        [name, wording.number(test.statistic), wording.count(test.df), wording.p_value(test.p)]
        for name, test in named.items()
    ]
    note = "A small p-value says that the odds ratio differs between strata, in any direction."
    if tests.sparse:
        note += " Many counts here are small, so these tests are rough."
    columns = ["Test", "χ²", "Degrees of freedom", "p"]
    return [TableBlock("homogeneity", "Do the strata agree?", columns, rows, note)]


def plaintiffs(result: SelectionResult) -> TableBlock:
    """The table of the tests of each plaintiff's day and quarters."""
    rows: list[list[str]] = []
    has_uninformative = False
    for tests in result.plaintiffs:
        when, pooled = wording.day(tests.date), tests.day_protected
        days = [
            (f"Exact, within units, {when}", tests.day_within, result.others),
            (f"Fisher, {when}", pooled, result.others),
        ]
        if tests.day and pooled and replace(tests.day, name=pooled.name) != pooled:
            days.append((f"Fisher, {when}", tests.day, "all younger"))
        for label, one, others in days:
            if one:
                is_lone = one.fisher and one.adverse == 1
                if is_lone or (one is tests.that_day and tests.day_uninformative):
                    label += UNINFORMATIVE
                    has_uninformative = True
                p = _both(one.fisher.p_one_sided, one.fisher.p_two_sided) if one.fisher else _both(None, None)
                rows.append([tests.name, label, f"{one.name} against {others}", *words.shares(one), *p])
        if quarterly := tests.quarterly:
            quarters, test = quarterly.quarters, quarterly.test
            older = words.share(sum(q.adverse for q in quarters), sum(q.total for q in quarters))
            younger = words.share(
                sum(q.younger_adverse for q in quarters), sum(q.younger_total for q in quarters)
            )
            p = _both(test.p_one_sided, test.p_two_sided) if test else _both(None, None)
            name = f"Signed-rank, {wording.counted(len(quarters), 'quarter')}"
            if quarterly.uninformative:
                name += UNINFORMATIVE
                has_uninformative = True
            rows.append(
                [tests.name, name, f"{quarterly.ages} against {quarterly.younger_ages}", older, younger, *p]
            )
    outcome = result.outcome
    counts = outcome.chosen.capitalize(), f"Others, {outcome.chosen}"
    columns = ["Plaintiff", "Test", "Compares", *counts, *BOTH_SIDES]
    note = f"A test of a day counts those {outcome.in_pool} that day."
    if result.comparison.is_by_age:
        note += (
            f" The signed-rank test compares quarterly rates; its totals count each {outcome.person} once a "
            "quarter, and quarters with equal rates drop out."
        )
    if has_uninformative:
        note += " An uninformative test has its outcome fixed by its design, and is no evidence either way."
    if result.comparison.within:
        note += " Only the exact test compares within units."
    return TableBlock("plaintiffs", "The classical tests for each plaintiff", columns, rows, note)


def _row(result: SelectionResult, one: TableTest) -> list[str]:
    if not (fisher := one.fisher):
        return [one.name, *words.shares(one), *[NONE] * 8]
    return [
        one.name,
        *words.shares(one),
        wording.ratio(one.ratio),
        wording.number(one.expected, 1),
        wording.number(one.shortfall, 1, signed=True),
        wording.number(one.standard_deviations, signed=True),
        wording.p_value(result.p(fisher)),
        wording.p_value(fisher.mid_p_one_sided if result.settings.sides == "one" else fisher.mid_p_two_sided),
        wording.number(one.g_squared),
        wording.number((one.people or one).four_fifths_ratio),
    ]


def _test_row(name: str, one_sided: float, two_sided: float, statistic: Shown = NONE) -> list[str]:
    return [name, NONE, NONE, NONE, statistic, *_both(one_sided, two_sided)]


def _estimate_row(name: str, one: CommonOddsRatio) -> list[str]:
    if one.z is None:
        return [name, wording.ratio(None), *[NONE] * 5]
    z = Shown(f"z = {wording.number(one.z)}", one.z)
    estimate = wording.ratio(one.ratio), wording.limits(one.ratio), wording.number(one.se, 4)
    return [name, *estimate, z, *_both(one.p_one_sided, one.p_two_sided)]


def _both(one_sided: float | None, two_sided: float | None) -> list[Shown]:
    return [wording.p_value(one_sided), wording.p_value(two_sided)]
