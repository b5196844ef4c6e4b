"""The Selection page: who received an adverse outcome, compared within strata."""

from contextlib import suppress

from analytics.case.study import Study
from analytics.claim.columns import guess_selection
from analytics.errors import InputError
from analytics.findings.at_issue import pattern_ratio_of_selection, selection_with_explanations
from analytics.findings.hiring import has_only_hires
from analytics.methods.headline import Headline
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.plaintiffs import PlaintiffTests
from analytics.methods.selection.result import SelectionResult
from components.pages.selection import figures, market, stages, tables, words
from components.pages.selection.controls import controls
from components.pages.selection.finding import contribute
from components.pages.selection.typed_tables import typed_grid
from components.ui import rule_editor as rules
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Caution,
    Changes,
    Details,
    Figure,
    Lead,
    Note,
    Prompt,
    Text,
    Widget,
    attempt,
    cautions,
    rows_set_aside,
    spaced,
)
from components.ui.page import MethodPage

ACTIVITY = "Counting and testing"


def answer(study: Study) -> list[Block]:
    """The test's result, with the grid where tables are typed; or how to set the page up."""
    settings = study.settings(SELECTION)
    if settings.needs == "nothing":
        findings: list[Block] = [Lead(Prompt("Type or paste a 2×2 table for each stratum."))]
        if settings.tables:
            findings = attempt(lambda: _findings(study), activity=ACTIVITY)
        return [*findings, Widget(typed_grid(settings.tables))]
    if _is_of_applicants(study) and has_only_hires(study):
        return market.answer(study)
    if not _is_set_up(study):
        return _setting_up(study)
    study.result(SELECTION)  # says first what is wrong with the records
    adjusted = selection_with_explanations(study)
    return _with_explanations(study, adjusted) if adjusted else _findings(study)


def _is_of_applicants(study: Study) -> bool:
    return study.is_about_hiring and study.has_flow and study.uses_flow(SELECTION.section)


def _of_applicants(study: Study) -> list[Block]:
    """The stages, what the log leaves open, and any labour market beside the log."""
    if not _is_of_applicants(study):
        return []
    blocks = [*stages.picture(study), *stages.table(study), *stages.left_open(study)]
    if beside := market.answer(study, is_the_finding=False):
        blocks.append(Details("Against the labour market", [*beside, *market.exhibits(study)]))
    return blocks


def exhibits(study: Study) -> list[Block]:
    """The odds ratios and tests by stratum and across them, the cut-offs, and what was left out."""
    if not _is_set_up(study):
        return []
    if _is_of_applicants(study) and has_only_hires(study):
        return market.exhibits(study)
    result = study.result(SELECTION)
    tests: list[Block] = [*tables.strata(result), tables.across(result)]
    tests += tables.homogeneity(result) if len(result.strata) > 1 else []
    folded = {
        "Each stratum, and every test": tests,
        "The plaintiffs": _plaintiffs(study),
        "Other age cut-offs": _sweep(result) if result.sweep else [],
    }
    blocks: list[Block] = [
        *_of_applicants(study),
        _forest(result),
        *(Details(*part) for part in folded.items() if part[1]),
    ]
    if left_out := [*tables.uninformative(result), *rows_set_aside(result.set_aside)]:
        blocks.append(Details("What was left out", left_out))
    return blocks


def _is_set_up(study: Study) -> bool:
    settings = study.settings(SELECTION)
    if settings.source == "disclosure":
        return True
    ready = {
        "nothing": settings.tables,
        "flow": study.has_flow,
        "table": settings.names_an_outcome and (settings.protected or rules.has_claim(study)),
    }
    return bool(ready[settings.needs])


def _setting_up(study: Study) -> list[Block]:
    if study.settings(SELECTION).needs == "flow":
        prompt = (
            "Add flow data or a list of decisions on the Case page, or choose “Typed tables” in the panel."
        )
        return [Lead(Prompt(prompt))]
    study.table(study.settings(SELECTION))  # says so if there is no table, or if it cannot be read
    blocks: list[Block] = [Lead(Prompt("Choose the adverse outcome and the protected group in the panel."))]
    if guess := guess_selection(rules.columns_of(study, "selection"), rules.default_age_date(study)):
        (outcome,), (protected,) = guess["adverse"] or [guess["chosen"]], guess["protected"]
        grouped = f", compared by “{protected}”"
        if rules.can_follow(study, study.settings(SELECTION)):
            guess, grouped = guess | {"protected": {}}, ""
        within = "".join(f", within “{name}”" for name in guess["strata"])
        counts = f", with head counts in “{guess['count']}”" if guess["count"] else ""
        with suppress(InputError):  # a guess that gives no result is not offered
            more = _needed_for(study.changed({f"selection.{name}": one for name, one in guess.items()}))
            blocks += rules.offer(
                "selection", guess, f"the outcome “{outcome}”{grouped}{within}{counts}.", more
            )
    return blocks


def _needed_for(guessed: Study) -> Changes:
    """The further changes that give a guess a result, such as the outcome that its counts are of."""
    try:
        guessed.result(SELECTION)
    except InputError as error:
        if not (error.remedy and error.remedy.changes):
            raise
        guessed.changed(error.remedy.changes).result(SELECTION)
        return error.remedy.changes
    return {}


def _findings(study: Study) -> list[Block]:
    result = study.result(SELECTION)
    common, pooled = result.mantel_haenszel, result.pooled
    several = len(result.strata) > 1
    strata = words.stratum_nouns(result)[1] if result.disclosure else "strata"
    protected, others = words.shares(pooled)
    rates = f"Protected {protected}, others {others}"
    if pooled.people and result.outcome.has_careers:
        rates += ", counting each person once"
        rates += "" if result.outcome.is_adverse else f", and again after each {result.outcome.noun}"
    cards = [
        _ratio_card(study, f"Within {strata}" if several else "Odds ratio", [] if several else [f"{rates}."]),
        _shortfall_card(result, common.shortfall, common.standard_deviations / result.design_effect**0.5),
    ]
    if several and pooled.fisher:
        label = (
            f"odds ratio, with the {strata} added together; Fisher, {words.sided_p(result, pooled.fisher)}"
        )
        cards.append(Card("Pooled", wording.ratio(pooled.ratio), label, [f"{rates}."]))
    notes = [Note(spaced(result.notes))] if result.notes else []
    remarks = map(Text, [*words.power(result), *words.left_uncompared(result)])
    return [Lead(words.lead(result)), Cards(cards), *remarks, *cautions(result.warnings), *notes]


def _ratio_card(study: Study, title: str, lines: list[str]) -> Card:
    """The odds ratio that Findings gives for the same strata; for any others, Mantel and Haenszel's."""
    result = study.result(SELECTION)
    common, several = wording.ratio(words.common_odds_ratio(result)), len(result.strata) > 1
    if ratio := pattern_ratio_of_selection(study):
        if wording.ratio(ratio) != common:
            lines = [*lines, f"The {'Mantel-Haenszel' if several else 'plain'} odds ratio is {common}."]
        return Card(title, wording.ratio(ratio), f"odds ratio; {wording.interval(ratio)}", lines)
    ratio = result.headline.ratio
    label = "Mantel-Haenszel odds ratio" if several else "times the odds of the others"
    return Card(title, common, f"{label}; {wording.interval(ratio)}" if ratio else label, lines)


def _with_explanations(study: Study, adjusted: Headline) -> list[Block]:
    """The result of the Explanations model, and after it the strata's, which does not allow for them."""
    result = study.result(SELECTION)
    left_out = Note(f"The strata, and their own tests, do not allow for {words.explanations(result)}.")
    if adjusted.ratio is None:
        lead, *rest = _findings(study)
        return [lead, left_out, *cautions(filter(None, [adjusted.note])), *rest]
    stratified = f"odds ratio; {words.sided_p(result, result.main_test)}"
    cards = [
        Card(
            "Among people alike",
            wording.ratio(adjusted.ratio),
            f"odds ratio; {wording.interval(adjusted.ratio)}",
        ),
        _shortfall_card(result, adjusted.shortfall or 0, adjusted.standard_deviations or 0),
        Card("Without the explanations", wording.ratio(words.common_odds_ratio(result)), stratified),
    ]
    warnings = cautions(filter(None, [adjusted.note, *result.warnings]))
    return [Lead(words.adjusted_lead(result, adjusted)), Cards(cards), *warnings, left_out]


def _shortfall_card(result: SelectionResult, shortfall: float, standard_deviations: float) -> Card:
    more = "more" if (shortfall >= 0) == result.outcome.is_adverse else "fewer"
    return Card(
        "Shortfall" if shortfall >= 0 else "Surplus",
        wording.number(abs(shortfall), 1),
        f"{more} {words.counted_as(result)} than chance would give; "
        f"{wording.number(abs(standard_deviations))} standard deviations",
    )


def _forest(result: SelectionResult) -> Figure:
    ratio = wording.ratio(words.common_odds_ratio(result))
    interval, pooled = wording.interval_name(result.settings.level), wording.ratio(result.pooled.ratio)
    description = f"The odds ratio is {ratio}, shown with its {interval}."
    if len(result.strata) > 1:
        description = (
            f"Odds ratios with their {interval}s: {ratio} across strata, and {pooled} in the pooled table."
        )
    drawn = figures.drawn_strata(result)
    if len(drawn) < len(result.informative):
        strata = wording.count(len(result.informative))
        description += f" Of the {strata} strata, only those that weigh most are drawn."
    note = ""
    if any(one.note for one in drawn):
        note = "An arrowhead marks a ratio that a zero count makes zero or infinite; its interval is rough."
    if explanations := words.explanations(result):
        note = f"These ratios do not allow for {explanations}. {note}".strip()
    if result.design_effect > 1:
        note = f"These intervals do not allow for repeat applicants. {note}".strip()
    title = f"The odds of {result.outcome.event}"
    return Figure("forest", title, figures.odds_forest(result), description, note)


def _plaintiffs(study: Study) -> list[Block]:
    result = study.result(SELECTION)
    if not result.plaintiffs:
        return []
    blocks = [_plaintiff(result, tests) for tests in result.plaintiffs]
    if any(tests.day_protected or tests.quarterly for tests in result.plaintiffs):
        blocks.append(tables.plaintiffs(result))
    if any(tests.quarterly for tests in result.plaintiffs):
        plot = figures.quarterly_rates(result, study.judged_analysis, study.timeline.window)
        description = (
            f"The share {result.outcome.fully_chosen} in each quarter, by age on the quarter's first day."
        )
        blocks.append(Figure("quarters", f"Quarterly {result.outcome.noun} rates", plot, description))
    return blocks


def _plaintiff(result: SelectionResult, tests: PlaintiffTests) -> Block:
    return Text(spaced([f"{tests.name}, aged {tests.age}.", *words.plaintiff_lines(result, tests)]))


def _sweep(result: SelectionResult) -> list[Block]:
    estimated = [cutoff for cutoff in result.sweep if cutoff.estimate.ratio] or result.sweep
    first, last = estimated[0], estimated[-1]
    odds = (
        f"From {wording.ratio(first.estimate.ratio)} at {first.age} to "
        f"{wording.ratio(last.estimate.ratio)} at {last.age}, with "
        f"{wording.interval_name(result.settings.level)}s."
    )
    alpha = 1 - result.settings.level
    under = sum(result.p(cutoff.exact) < alpha for cutoff in result.sweep if cutoff.exact)
    tests = f"{under} of {len(result.sweep)} cut-offs give a p-value under {alpha:.3g} (the dashed line)."
    return [
        Figure("cutoff-odds", "Odds ratio at each age cut-off", figures.cutoff_odds(result), odds, half=True),
        Figure(
            "cutoff-p", "Exact test at each age cut-off", figures.cutoff_p_values(result), tests, half=True
        ),
        *attempt(lambda: [Caution(words.many_cutoffs(result))], activity="Replaying the search by lot"),
    ]


PAGE = MethodPage.of(
    SELECTION,
    words.NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity=ACTIVITY,
    has_other_sources=True,
)
