"""The selection analysis: counts in, stratified evidence and its warnings out."""

from collections.abc import Sequence
from dataclasses import replace

from analytics import progress
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection import stratified, tables
from analytics.methods.selection.exact import stratified_test
from analytics.methods.selection.one_table import compare
from analytics.methods.selection.periods import flow_strata, read_workforce
from analytics.methods.selection.plaintiffs import PlaintiffTests, plaintiff_tests
from analytics.methods.selection.result import SelectionEvidence, SelectionResult, chosen_p
from analytics.methods.selection.settings import Inference, SelectionSettings, Sweep
from analytics.methods.selection.strata import Strata, table_strata, typed_strata
from analytics.methods.selection.sweep import sweep_cutoffs
from analytics.methods.selection.tables import FourCounts
from analytics.records.flow import Flow
from analytics.records.table import Table
from analytics.records.words import quoted


def analyse(
    data: Table | Flow | None, settings: SelectionSettings, plaintiffs: Sequence[Plaintiff], engine: Engine
) -> SelectionResult:
    """`data` is what `settings.needs` names. Plaintiffs are tested only in flow data, and only for age."""
    tested = tuple(plaintiffs) if isinstance(data, Flow) and not settings.protected else ()
    evidence = engine.compute(weigh, data, settings.only(Inference), tested)
    sweep = () if data is None else engine.compute(sweep_cutoffs, data, settings.only(Sweep), settings.level)
    pooling, disagreement = _pooling_warning(evidence, settings), _disagreement_warning(evidence, settings)
    warned = replace(evidence, warnings=(*filter(None, (pooling, disagreement)), *evidence.warnings))
    return SelectionResult(
        **vars(warned),
        settings=settings,
        sweep=sweep,
        pooling_misleads=pooling is not None,
        strata_disagree=disagreement is not None,
    )


def weigh(
    data: Table | Flow | None, settings: Inference, plaintiffs: tuple[Plaintiff, ...]
) -> SelectionEvidence:
    if isinstance(data, Flow):
        workforce, protected_from = read_workforce(data, settings)
        strata = flow_strata(workforce, protected_from, settings)
        tests: list[PlaintiffTests] = []
        for plaintiff in plaintiffs:
            progress.report(len(tests) / len(plaintiffs))
            tests.append(plaintiff_tests(workforce, plaintiff, settings))
        return _evidence(strata, settings, tuple(tests))
    return _evidence(typed_strata(settings) if data is None else table_strata(data, settings), settings, ())


def _evidence(
    strata: Strata, settings: Inference, plaintiffs: tuple[PlaintiffTests, ...]
) -> SelectionEvidence:
    cells = strata.cells[tables.informative(strata.cells)]
    if not len(cells):
        raise InputError(" ".join([_why_nothing(strata), *strata.warnings]))
    logistic, exact = stratified.logistic(cells, settings.level), stratified_test(cells)
    warnings = [*strata.warnings, *_cautions(strata, cells, settings)]
    if not exact:
        warnings.append("There are too many people for the exact test. Mantel-Haenszel's stands in for it.")
    return SelectionEvidence(
        protected=strata.protected,
        adverse=strata.adverse,
        strata=tuple(
            compare(name, table, settings.level)
            for name, table in zip(strata.names, strata.cells, strict=True)
        ),
        pooled=compare("Pooled", strata.cells.sum(axis=0), settings.level),
        mantel_haenszel=stratified.mantel_haenszel(cells, settings),
        woolf=stratified.woolf(cells, settings.level),
        logistic=logistic,
        exact=exact,
        homogeneity=stratified.homogeneity(cells, logistic.ratio.value if logistic.ratio else None),
        plaintiffs=plaintiffs,
        set_aside=strata.set_aside,
        warnings=tuple(warnings),
    )


def _why_nothing(strata: Strata) -> str:
    if why := tables.why_uninformative(strata.cells.sum(axis=0)):
        return f"There is nothing to compare in this table: {why}."
    return (
        "No stratum holds both groups and both outcomes, so there is nothing to compare. Use broader strata, "
        "and none that is the outcome or the group itself."
    )


def _cautions(strata: Strata, cells: FourCounts, settings: Inference) -> list[str]:
    cautions = []
    useful = tables.informative(strata.cells)
    if idle := [name for name, informs in zip(strata.names, useful, strict=True) if not informs]:
        verb, pronoun = ("holds", "it counts") if len(idle) == 1 else ("hold", "they count")
        cautions.append(
            f"{len(idle):,} of the {len(useful):,} strata {verb} only one group or one outcome, so {pronoun} "
            f"in the pooled table alone: {quoted(idle, most=6)}."
        )
    if settings.standard_error == "hauck" and not cells.all():
        cautions.append(
            "Hauck's standard error fails on a zero cell, so Robins-Breslow-Greenland's was used."
        )
    return cautions


def _pooling_warning(evidence: SelectionEvidence, settings: SelectionSettings) -> str | None:
    pooled, alpha = evidence.pooled, 1 - settings.level
    if len(evidence.strata) == 1 or pooled.fisher is None:
        return None
    apart, together = (chosen_p(test, settings) < alpha for test in (evidence.main_test, pooled.fisher))
    within = evidence.mantel_haenszel.shortfall
    if pooled.shortfall * within < 0 and min(abs(pooled.shortfall), abs(within)) > 1e-9:
        ways = ("worse", "better") if pooled.shortfall > 0 else ("better", "worse")
        significant = {
            (True, True): "Both differences are",
            (True, False): "Only the difference within strata is",
            (False, True): "Only the pooled difference is",
            (False, False): "Neither difference is",
        }[apart, together]
        return (
            f"Pooling reverses the direction (Simpson's paradox): the protected group fared {ways[0]} in the "
            f"pooled table, but {ways[1]} within strata. {significant} significant ({settings.sides}-sided)."
        )
    if apart == together:
        return None
    where = ("within strata", "in the pooled table") if apart else ("in the pooled table", "within strata")
    return (
        f"Pooling changes the conclusion: the difference is significant {where[0]}, but not {where[1]} "
        f"({settings.sides}-sided). This can be Simpson's paradox, which arises when the groups are spread "
        "unevenly over the strata."
    )


def _disagreement_warning(evidence: SelectionEvidence, settings: SelectionSettings) -> str | None:
    homogeneity = evidence.homogeneity
    if homogeneity is None or homogeneity.tarone.p >= 1 - settings.level:
        return None
    doubt = " Many counts are small, so this test is rough." if homogeneity.sparse else ""
    return (
        "The strata disagree: their odds ratios differ by more than chance readily explains (Breslow-Day "
        f"test with Tarone's correction), so one common odds ratio may hide what happened in each.{doubt}"
    )
