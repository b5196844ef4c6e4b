"""The selection analysis: counts in, stratified evidence and its warnings out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytics import progress
from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.outcome import TERMINATION, Outcome
from analytics.claim.parties import Plaintiff
from analytics.claim.rows import RowChoice
from analytics.decisions.people_counted import people_by_unit, people_in_all
from analytics.decisions.pools import Pools
from analytics.decisions.repeats import design_effect
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection import stratified
from analytics.methods.selection.one_table import TableTest, compare, compare_summed
from analytics.methods.selection.periods import flow_strata
from analytics.methods.selection.plaintiffs import PlaintiffTests, plaintiff_tests
from analytics.methods.selection.result import SelectionEvidence, SelectionResult, chosen_p
from analytics.methods.selection.settings import CutoffSweepSettings, Inference, SelectionSettings
from analytics.methods.selection.strata import Strata, table_strata, typed_strata
from analytics.methods.selection.sweep import Cutoff, best_cutoff_share, sweep_cutoffs
from analytics.notices import Notice, Seriousness
from analytics.records.flow import Flow
from analytics.records.row_notes import joined
from analytics.records.table import Table
from analytics.records.words import quoted
from analytics.stats import two_by_two
from analytics.stats.exact_counts import stratified_test
from analytics.stats.power import power_of
from analytics.stats.two_by_two import FourCounts


def analyse(
    data: Table | Flow | None,
    settings: SelectionSettings,
    plaintiffs: Sequence[Plaintiff],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> SelectionResult:
    """The stratified evidence. `data` is what `settings.needs` names; plaintiffs are tested in flow data."""
    comparison, lacking = settings.compared(case).keeping(["within"]), []
    counted: Table | Pools | None = None
    if isinstance(data, Flow):
        counted = Pools(data, comparison, settings.only(RowChoice))
    elif data is not None:
        # The case's units are columns of the flow data, which a table of its own may not have.
        lacking = [] if settings.strata else [name for name in comparison.within if not data.has(name)]
        within = tuple(name for name in comparison.within if name not in lacking)
        counted, comparison = data, as_rules(comparison, data).model_copy(update={"within": within})
    has_careers = isinstance(data, Flow) and not data.is_of_applications
    tested = tuple(plaintiffs) if has_careers and not settings.protected else ()
    evidence = engine.compute(weigh, counted, settings.only(Inference), comparison, tested)
    if lacking:
        unmatched = f"This table has no column {quoted(lacking)}, so people are not compared within that."
        evidence = replace(evidence, warnings=(Notice("unit-column-missing", unmatched), *evidence.warnings))
    sweep: tuple[Cutoff, ...] = ()
    if counted is not None:
        sweep = engine.compute(
            sweep_cutoffs, counted, settings.only(CutoffSweepSettings), comparison, settings.level
        )

    def allowing_for_search() -> float | None:
        ages = tuple(cutoff.age for cutoff in sweep if cutoff.exact)
        search = counted, settings.only(CutoffSweepSettings), comparison, ages, settings.sides, settings.seed
        return engine.impatient().compute(best_cutoff_share, *search) if ages else None

    pooling = _pooling_warning(evidence, settings, case_has_units=bool(case.within))
    disagreement = _disagreement_warning(evidence, settings)
    warned = replace(evidence, warnings=(*filter(None, (pooling, disagreement)), *evidence.warnings))
    return SelectionResult(
        **vars(warned),
        settings=settings,
        comparison=comparison,
        asked=settings.compared(case),
        sweep=sweep,
        best_cutoff_share=allowing_for_search,
        pooling_misleads=pooling is not None,
        strata_disagree=disagreement is not None,
    )


def weigh(
    data: Table | Pools | None,
    settings: Inference,
    comparison: Comparison,
    plaintiffs: tuple[Plaintiff, ...],
) -> SelectionEvidence:
    """Every stratum's test and the estimates across them."""
    if not isinstance(data, Pools):
        strata = typed_strata(settings) if data is None else table_strata(data, settings, comparison)
        return _evidence(strata, settings, (), comparison.words if settings.chosen and data else TERMINATION)
    strata = flow_strata(data, settings)
    if not strata.cells[:, [0, 2]].any():
        words = data.outcome
        chosen = "terminated involuntarily" if words == TERMINATION else words.chosen
        raise InputError(f"Nobody counted was {chosen}.", f"Check the dates, and {words.what_counts}.")
    tests: list[PlaintiffTests] = []
    for plaintiff in plaintiffs:
        progress.report(len(tests) / len(plaintiffs))
        tests.append(plaintiff_tests(data, plaintiff, settings))
    evidence = _of_people(_evidence(strata, settings, tuple(tests), data.outcome), data, settings)
    if data.records.is_of_applications and (effect := design_effect(data.decisions)) > 1:
        return replace(evidence, design_effect=effect, powers={})  # the plain test's power would overstate
    return evidence


def _of_people(evidence: SelectionEvidence, pools: Pools, settings: Inference) -> SelectionEvidence:
    """A sum over dates or quarters counts a person many times, so its rates are of people counted once."""
    strata = evidence.strata
    if settings.cut == "quarter" and len(strata) == len(pools.units.names):
        return evidence
    if settings.cut == "unit":
        each = zip(strata, people_by_unit(pools.decisions), strict=True)
        strata = tuple(one.of_people(*people, pools.outcome) for one, people in each)
    decisions, pooled = pools.decisions, evidence.pooled
    protected, others = people_in_all(decisions)
    # A quarter takes ages on its first day, so it may count somebody chosen in the other group.
    moved = int(decisions.chosen[decisions.protected].sum()) - pooled.protected_adverse
    pooled = pooled.of_people(protected - moved, others + moved, pools.outcome)
    return replace(evidence, strata=strata, pooled=pooled)


def _evidence(
    strata: Strata, settings: Inference, plaintiffs: tuple[PlaintiffTests, ...], outcome: Outcome
) -> SelectionEvidence:
    useful = two_by_two.informative(strata.cells)
    cells = strata.cells[useful]
    if not len(cells):
        raise InputError(*joined("", [_why_nothing(strata, outcome), *strata.warnings]))
    logistic = stratified.logistic(cells, settings.level).facing(outcome)
    exact = stratified_test(outcome.harmed_first(cells))
    stratum = np.arange(len(useful)) if strata.stratum is None else strata.stratum
    parts = zip(strata.names, two_by_two.apart(strata.cells, stratum, len(strata.names)), strict=True)
    each = tuple(compare_summed(name, part, settings.level, outcome) for name, part in parts)
    stratum = np.unique(stratum[useful], return_inverse=True)[1]
    warnings = [*strata.warnings, *_cautions(each, cells, settings, outcome)]
    if not exact:
        fact = "There are too many people for the exact test. Mantel-Haenszel's stands in for it."
        warnings.append(Notice("too-many-for-exact-test", fact))
    return SelectionEvidence(
        protected=strata.protected,
        adverse=strata.adverse,
        others=strata.others,
        strata=each,
        pooled=compare("Pooled", strata.cells.sum(axis=0), settings.level, outcome),
        mantel_haenszel=stratified.mantel_haenszel(cells, settings, outcome),
        woolf=stratified.woolf(two_by_two.totals(cells, stratum), settings.level).facing(outcome),
        logistic=logistic,
        exact=exact,
        powers={
            sides: power_of(cells, settings.level, sides == "one", outcome)
            for sides in ("one", "two")
            if exact
        },
        homogeneity=stratified.homogeneity(cells, logistic.ratio.value if logistic.ratio else None, stratum),
        plaintiffs=plaintiffs,
        set_aside=strata.set_aside,
        warnings=tuple(warnings),
        notes=strata.notes,
        compared=int(cells[:, [0, 2]].sum()),
        noun=outcome.noun,
        design_effect=1.0,
    )


def _why_nothing(strata: Strata, outcome: Outcome) -> Notice:
    if why := two_by_two.why_uninformative(strata.cells.sum(axis=0), outcome):
        return Notice("nothing-to-compare", f"There is nothing to compare in this table: {why}.")
    return Notice(
        "nothing-to-compare",
        "No stratum holds both groups and both outcomes, so there is nothing to compare.",
        "Use broader strata, and none that is the outcome or the group itself.",
    )


def _cautions(
    strata: tuple[TableTest, ...], cells: FourCounts, settings: Inference, outcome: Outcome
) -> list[Notice]:
    cautions = []
    idle = [one.name for one in strata if not one.informative]
    # The page of a disclosure, or of a log of applications, has a sentence of its own on these.
    if idle and settings.source != "disclosure" and (outcome.has_careers or settings.chosen):
        verb, pronoun = ("holds", "it counts") if len(idle) == 1 else ("hold", "they count")
        fact = (
            f"{len(idle):,} of the {len(strata):,} strata {verb} only one group or one outcome, so {pronoun} "
            f"in the pooled table alone: {quoted(idle, most=6)}."
        )
        cautions.append(Notice("uninformative-strata", fact))
    if settings.standard_error == "hauck" and not cells.all():
        fact = "Hauck's standard error fails on a zero cell, so Robins-Breslow-Greenland's was used."
        cautions.append(Notice("hauck-fails", fact))
    return cautions


def _pooling_warning(
    evidence: SelectionEvidence, settings: SelectionSettings, case_has_units: bool
) -> Notice | None:
    pooled, alpha = evidence.pooled, 1 - settings.level
    if len(evidence.strata) == 1 or pooled.fisher is None:
        return None
    apart, together = (chosen_p(test, settings) < alpha for test in (evidence.plain_test, pooled.fisher))
    within = evidence.mantel_haenszel.shortfall
    if pooled.shortfall * within < 0 and min(abs(pooled.shortfall), abs(within)) > 1e-9:
        ways = ("worse", "better") if pooled.shortfall > 0 else ("better", "worse")
        significant = {
            (True, True): "Both differences are",
            (True, False): "Only the difference within strata is",
            (False, True): "Only the pooled difference is",
            (False, False): "Neither difference is",
        }[apart, together]
        return Notice(
            "pooling-reverses",
            f"Pooling reverses the direction (Simpson's paradox): the protected group fared {ways[0]} in the "
            f"pooled table, but {ways[1]} within strata. {significant} significant ({settings.sides}-sided).",
        )
    if apart == together:
        return None
    where = ("within strata", "in the pooled table") if apart else ("in the pooled table", "within strata")
    return Notice(
        "pooling-changes-conclusion",
        f"Pooling changes the conclusion: the difference is significant {where[0]}, but not {where[1]} "
        f"({settings.sides}-sided). This can be Simpson's paradox, which arises when the groups are spread "
        "unevenly over the strata.",
        # The case has chosen its units, and Findings' checklist gives the result without them.
        seriousness=Seriousness.NOTE if case_has_units else Seriousness.CAUTION,
    )


def _disagreement_warning(evidence: SelectionEvidence, settings: SelectionSettings) -> Notice | None:
    homogeneity = evidence.homogeneity
    if homogeneity is None or homogeneity.tarone.p >= 1 - settings.level:
        return None
    caveat = " Many counts are small, so this test is rough." if homogeneity.sparse else ""
    return Notice(
        "strata-disagree",
        "The strata disagree: their odds ratios differ by more than chance readily explains (Breslow-Day "
        f"test with Tarone's correction), so one common odds ratio may hide what happened in each.{caveat}",
    )
