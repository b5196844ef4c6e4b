"""The sentences of the Selection page."""

import math

from analytics.methods.headline import Headline
from analytics.methods.selection.one_table import TableTest
from analytics.methods.selection.plaintiffs import PlaintiffTests
from analytics.methods.selection.result import SelectionResult, Tested
from analytics.methods.selection.sweep import PERMUTATIONS
from analytics.notices import Notice
from analytics.records.words import capitalised
from analytics.stats.power import ODDS_RATIOS, RELIABLY
from components.ui import wording
from components.ui.page import MethodNote
from components.ui.wording import Shown

BRESLOW_DAY = (
    "Breslow, N. E. and Day, N. E. (1980). Statistical Methods in Cancer Research, Volume I: The Analysis "
    "of Case-Control Studies. IARC Scientific Publications No. 32. Lyon: International Agency for Research "
    "on Cancer."
)
SOURCES = (
    "Fay, M. P. (2010). Confidence intervals that match Fisher's exact or Blaker's exact tests. "
    "Biostatistics 11, 373–374.",
    "Mantel, N. and Haenszel, W. (1959). Statistical aspects of the analysis of data from retrospective "
    "studies of disease. Journal of the National Cancer Institute 22, 719–748.",
    "Robins, J., Breslow, N. and Greenland, S. (1986). Estimators of the Mantel-Haenszel variance consistent "
    "in both sparse data and large-strata limiting models. Biometrics 42, 311–323.",
    "Woolf, B. (1955). On estimating the relation between blood group and disease. Annals of Human Genetics "
    "19, 251–253.",
    BRESLOW_DAY,
    "Tarone, R. E. (1985). On heterogeneity tests based on efficient scores. Biometrika 72, 91–95.",
)

NOTE = MethodNote(
    "Selection",
    "Each stratum is a two-by-two table, and the exact stratified test takes all of them together. Its "
    "two-sided p-value sums the outcomes that are no more likely than the one seen. Where this test gives "
    "the result for the whole group, the odds ratio is the conditional maximum-likelihood estimate. Its "
    "interval matches the test (Fay 2010). The odds ratio of Mantel and Haenszel (1959) stands in for it "
    "where the numbers or the gap are very large, and is also given among the other analyses. That one has "
    "the standard error of Robins, Breslow and Greenland (1986). The program checks it against that of Woolf "
    "(1955) and against logistic regression. Whether the strata share one odds ratio is tested as in Breslow "
    "and Day (1980), with the correction of Tarone (1985).",
    SOURCES,
)
DISCLOSURE_LIMITS = (
    "A disclosure gives only ages and job titles, for a unit that the employer drew. It can show whether "
    "older employees were selected more often than chance would give. It says nothing of other units or "
    "earlier layoffs, and with few people it can miss a real difference."
)


def lead(result: SelectionResult) -> str:
    """The sentence that sets the protected group's adverse outcomes against chance, with the p-value."""
    level, test = result.settings.level, result.main_test
    significant = "" if result.p(test) < round(1 - level, 10) else "not "
    ending = f", a difference that is {significant}statistically significant ({sided_p(result, test)})."
    return against_chance(result) + (_no_test(result.why_fixed(level)) or ending)


def adjusted_lead(result: SelectionResult, adjusted: Headline) -> str:
    """The same sentence from the model with the explanations, whose test is always two-sided."""
    had = wording.counted(adjusted.observed or 0, result.outcome.full_noun)
    is_significant = adjusted.p is not None and adjusted.p < round(1 - result.settings.level, 10)
    return (
        f"Allowing for {adjusted.allowed_for}, {result.comparison.names()[1].phrase} had {had} where chance "
        f"would give {wording.number(adjusted.expected, 1)}. The difference is "
        f"{'' if is_significant else 'not '}statistically significant ({wording.p_equals(adjusted.p)})."
    )


def explanations(result: SelectionResult) -> str:
    """The explanations that the strata leave out, as a list; empty if there are none."""
    return result.asked.keeping(["adjust_for", "tenure_bands"]).likeness_in_brief


def against_chance(result: SelectionResult) -> str:
    """The protected group's adverse outcomes, and how many chance would give; without a final stop."""
    common, settings = result.mantel_haenszel, result.settings
    had = wording.counted(common.observed, result.outcome.full_noun)
    if settings.needs == "table":
        had += f" (“{result.adverse}”)"
    who = "the protected group" if settings.needs == "nothing" else f"the group “{result.protected}”"
    if settings.needs == "flow" or result.disclosure:
        who = result.comparison.names()[1].phrase
    within = f"compared within {strata_compared(result)}, " if len(result.strata) > 1 else ""
    fared = f"{who} had {had}"
    if result.disclosure:
        listed = sum(one.protected_total for one in result.informative)
        were = "was" if common.observed == 1 else "were"
        fared = (
            f"{wording.count(common.observed)} of {wording.count(listed)} {who} {were} selected for layoff,"
        )
    sentence = f"{within}{fared} where chance would give {wording.number(common.expected, 1)}"
    return capitalised(sentence)


def strata_compared(result: SelectionResult) -> str:
    """The strata that the test counts. It says so where they are not all, since Findings counts all."""
    strata, nouns = len(result.informative), stratum_nouns(result)
    if strata == len(result.strata):
        return wording.counted(strata, *nouns)
    if result.disclosure:
        return f"{strata:,} of the {wording.counted(len(result.strata), *nouns)}"
    return f"the {wording.counted(strata, *nouns)} that could show a difference"


def counted_as(result: SelectionResult) -> str:
    """What follows a number of those chosen: "terminations"."""
    if result.disclosure:
        return "selected"
    return result.outcome.nouns


def left_uncompared(result: SelectionResult) -> list[str]:
    """The sentence on how many of those selected in a disclosure had nobody to be compared with."""
    titles = result.disclosure
    if not titles or len(result.strata) == 1:
        return []
    place = stratum_nouns(result)[0]
    selected = wording.count(titles.selected)
    whole = sum(one.adverse for one in result.uninformative)
    whole -= titles.selected_alone
    parts = [f"{wording.count(titles.selected_alone)} had nobody of the other age group in their {place}"]
    if whole:
        parts.append(f"{wording.count(whole)} were in a {place} from which everyone was selected")
    if not (titles.selected_alone or whole):
        return [f"Everyone selected shared their {place} with somebody of the other age group."]
    return [
        f"Of the {selected} selected in the two groups, {' and '.join(parts)}. "
        "They count only in the pooled figure."
    ]


def sides(result: SelectionResult) -> str:
    """The words "one-sided" or "two-sided", as the settings choose."""
    return f"{result.settings.sides}-sided"


def sided_p(result: SelectionResult, test: Tested) -> str:
    """A test's p-value with its sides, such as "two-sided p = 0.0525"."""
    return f"{sides(result)} {wording.p_equals(result.p(test))}"


def share(adverse: int, total: int) -> Shown:
    """A count out of a total, such as "3 of 12 (25.0%)"."""
    rate = f" ({wording.percent(adverse / total)})" if total else ""
    return Shown(f"{wording.count(adverse)} of {wording.count(total)}{rate}")


def shares(one: TableTest) -> tuple[Shown, Shown]:
    """The adverse outcomes out of the total, for the protected group and then for the others."""
    pool = one.people or one
    return share(one.protected_adverse, pool.protected_total), share(one.others_adverse, pool.others_total)


def common_odds_ratio(result: SelectionResult) -> float:
    """Mantel-Haenszel's odds ratio, which zero cells can make zero or infinite."""
    common = result.mantel_haenszel
    if ratio := common.estimate.ratio:
        return ratio.value
    return math.inf if common.observed > common.expected else 0.0


def plaintiff_lines(result: SelectionResult, tests: PlaintiffTests) -> list[str]:
    """The sentences on the tests of one plaintiff's day and quarters, and any note on them."""
    lines = []
    if (day := tests.that_day) and day.fisher:
        (protected, others), (reference, group) = shares(day), result.comparison.names()
        test = f"exact test {result.comparison.likeness_in_words}" if tests.day_within else "Fisher"
        ending = f" ({test}, {sided_p(result, day.fisher)})."
        lines.append(
            f"On {wording.day(tests.date)}, {protected} {group.phrase} were {result.outcome.chosen}, against "
            f"{others} {reference.phrase}{_no_test(tests.day_uninformative) or ending}"
        )
    if (quarterly := tests.quarterly) and quarterly.test:
        ending = f" (signed-rank test, {sided_p(result, quarterly.test)})."
        lines.append(
            f"The rate at ages {quarterly.ages} was {result.outcome.worse} than {quarterly.younger_ages} in "
            f"{quarterly.test.higher} of the {wording.counted(quarterly.test.pairs, 'quarter')} in which "
            f"they differed{_no_test(quarterly.uninformative) or ending}"
        )
    return [*lines, tests.note] if tests.note else lines


def _no_test(why: str | None) -> str:
    return f". No test can tell from that. {why}" if why else ""


def many_cutoffs(result: SelectionResult) -> Notice:
    """The warning against trying many cut-offs, with the smallest p-value allowing for the search."""
    warning = f"Trying {len(result.sweep)} cut-offs makes a small p-value likelier by chance alone."
    if tests := [(result.p(cutoff.exact), cutoff.age) for cutoff in result.sweep if cutoff.exact]:
        p, age = min(tests)
        warning += f" The smallest here is at {age} ({sides(result)} {wording.p_equals(p)})."
        if (search_p := result.best_cutoff_share()) is not None:
            warning += (
                " With outcomes dealt by lot, the best cut-off does as well "
                f"{wording.frequency(search_p, PERMUTATIONS)}, so allowing for the search, "
                f"{wording.p_equals(search_p)}."
            )
    remedy = (
        "Choose the cut-off before looking, from the statute or the complaint, and disclose any others that "
        "were tried."
    )
    return Notice("many-cutoffs", warning, remedy)


def power(result: SelectionResult) -> list[str]:
    """The sentence on what the test could have shown, where it shows no difference."""
    if result.power is None or result.p(result.main_test) < round(1 - result.settings.level, 10):
        return []
    smallest, reliably = result.power.smallest_odds_ratio, f"{wording.setting_percent(RELIABLY)} of the time"
    if smallest is None:
        furthest = ODDS_RATIOS[-1] ** result.outcome.against
        reach = f"Even an odds ratio of {furthest:g} would not be found reliably ({reliably})"
    else:
        reach = f"It takes an odds ratio of {wording.ratio(smallest)} to be found reliably ({reliably})"
    return [f"This test does not show that there was no difference. {reach} here."]


def stratum_nouns(result: SelectionResult) -> tuple[str, str]:
    """What one stratum is called, and several."""
    settings = result.settings
    if result.disclosure and result.disclosure.column:
        return "job title", "job titles"
    if settings.needs == "flow" and not result.comparison.within and settings.cut != "unit":
        name = f"{result.outcome.noun} date" if settings.cut == "date" else "quarter"
        return name, f"{name}s"
    return ("unit", "units") if settings.needs == "flow" and settings.cut == "unit" else ("stratum", "strata")
