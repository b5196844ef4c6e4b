"""The checklist of Findings: whether each usual challenge would change the answer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from analytics.case.study import Study
from analytics.case.verdict import primary_of
from analytics.errors import InputError
from analytics.findings.judgement import Judgement, Lean
from analytics.methods.explanations.estimate import OddsEstimate
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.settings import SCEPTICAL_SLOPE_SD, VAGUE_SLOPE_SD
from analytics.notices import Notice
from analytics.records.leaning import IMBALANCE
from analytics.records.words import capitalised, quoted
from cache.engine import NotReady
from components.pages.explanations.choosing import MOST_OFFERED, changes_to
from components.pages.findings.opening import Whole
from components.pages.findings.verdicts import LABELS, names
from components.ui import wording
from components.ui.blocks import Changes, Link, Phrase, TableBlock, Waiting

SAME, CHANGES, OPEN = "✓", "⚠", "–"
EXHIBITS = {"Cut-off": "cutoff-p", "One unit": "units", "Missing rows": "set-aside"}
USUAL_CUTOFFS = (40, 45, 50)


@dataclass(frozen=True)
class Check:
    mark: str
    text: str
    page: str = ""  # where that is not the challenge's usual one
    changes: Changes = field(default_factory=dict)
    differing: Sequence[str] = ()  # the variations that change the answer


UNTESTED, NONE_ALLOWED = Check(OPEN, "Not tested"), Check(OPEN, "None allowed for")


def checklist(study: Study, whole: Whole | None, pending: dict[str, Waiting]) -> TableBlock:
    """A row for each challenge. One that is still at work says so, and is added to `pending`."""
    challenges: list[tuple[str, str, Callable[[Study, Whole | None], Check | None]]] = [
        ("Explanations", "explanations", _explanations),
        ("Prior", "sensitivity", _prior),
        ("Cut-off", "selection", _cutoff),
        ("One unit", "explanations", _one_unit),
    ]
    if whole and whole.analysis == "pay":
        challenges = [("Qualifications", "pay", _qualifications), ("Measurement", "pay", _reverse)]
    source = "data" if study.has_flow or not whole else whole.analysis
    challenges += [("Missing rows", source, _missing_rows), ("Reading", "data", _reading)]
    rows: list[list[Phrase]] = []
    for name, page, check_of in challenges:
        try:
            check = check_of(study, whole)
        except NotReady as waited:
            check = Check(OPEN, "Being worked out…")
            pending.setdefault(waited.job.key, Waiting(waited.job, f"Working out: {name}"))
        except InputError:  # its page says why
            check = UNTESTED
        if check:
            link = (
                Link(name, check.page, check.changes)
                if check.page
                else Link(name, page, {}, EXHIBITS.get(name, ""))
            )
            rows.append([link, f"{check.mark} {check.text}"])
    return TableBlock("challenges", "Overall, does it hold?", ("Challenge", "Result"), rows)


def _lean(study: Study, p: float | None, is_worse: bool) -> Lean:
    tested = Judgement("").by_test(1 if p is None else p, is_worse, study.analysis.findings.significance)
    return tested.lean or Lean.UNCLEAR


def _lean_of(study: Study, estimate: OddsEstimate) -> Lean:
    return _lean(study, estimate.p, bool(estimate.ratio and estimate.ratio.value > 1))


def _against(
    whole: Whole | None, leans: Mapping[str, Lean], always: str, where: Callable[[list[str]], str]
) -> Check:
    """Whether the result stands in each of some variations, which `where` words if it does not."""
    if not (whole and (stated := whole.judged.lean) and leans):
        return UNTESTED
    others = [lean for lean in Lean if lean is not stated and lean in leans.values()]
    if not others:
        # Of a result that is not significant, "holds" could be taken to say that the claim does.
        return Check(SAME, f"{'Same' if stated is Lean.UNCLEAR else 'Holds'} {always}")
    differing = [name for name, lean in leans.items() if lean is others[0]]
    return Check(CHANGES, f"{LABELS[others[0]]} {where(differing)}", differing=differing)


def _has_explanations(study: Study) -> bool:
    return study.is_set_up(EXPLANATIONS.section) and not study.scope(EXPLANATIONS.section).departs


def _explanations(study: Study, whole: Whole | None) -> Check:
    if whole and whole.analysis == "selection" and (titles := study.result(SELECTION).disclosure):
        return Check(OPEN, "A disclosure gives only job titles") if titles.column else NONE_ALLOWED
    if not study.claim.adjusts:
        suspects = study.result(EXPLANATIONS).suspects if _has_explanations(study) else ()
        named = capitalised(wording.listed(one.name for one in suspects[:MOST_OFFERED]))
        return Check(CHANGES, f"{named} not allowed for") if suspects else NONE_ALLOWED
    if not _has_explanations(study):
        return UNTESTED
    result = study.result(EXPLANATIONS)
    leans = {
        wording.listed(factor.name for factor in step.factors): _lean_of(study, step.estimate)
        for step in result.combinations
        if step.estimate.ratio
    }

    def where(differing: list[str]) -> str:
        if len(differing) > 1:
            return f"in {len(differing)} of {len(leans)} combinations"
        return f"with {differing[0]}" if differing[0] else "when unadjusted"

    is_one = len(result.factors) == 1
    always = f"with or without {result.factors[0].name}" if is_one else f"in all {len(leans)} combinations"
    return _against(whole, leans, always, where)


def _prior(study: Study, _: Whole | None) -> Check:
    if primary_of(study.analysis, study.claim) != "surface":
        return Check(SAME, "None is used")
    stated = [one.given.lean for one in study.verdict_by("surface").verdicts]
    if not (study.is_set_up(SENSITIVITY.section) and any(stated)):
        return UNTESTED
    sweep = study.result(SENSITIVITY).sweep
    is_sceptical = study.settings(SURFACE).slope_sd == SCEPTICAL_SLOPE_SD
    for name, value, kind in (
        (sweep.setting, float(sweep.values[0]), "The smoothest"),
        (sweep.setting, float(sweep.values[-1]), "The roughest"),
        (
            "slope_sd",
            *((VAGUE_SLOPE_SD, "A vague one") if is_sceptical else (SCEPTICAL_SLOPE_SD, "A sceptical one")),
        ),
    ):
        changes = {f"surface.{name}": value, "surface.method": "live"}
        found = [one.given.lean for one in study.changed(changes).verdict_by("surface").verdicts]
        if moved := [place for place, lean in enumerate(found) if lean is not stated[place]]:
            text = f"{kind} changes the verdict for {names(study, moved)}"
            return Check(CHANGES, text, "chance", changes | {"surface.plaintiff": moved[0] + 1})
    return Check(SAME, "Same verdicts")


def _cutoff(study: Study, whole: Whole | None) -> Check | None:
    claim = study.claim
    if not (cutoff := claim.lowest_age):
        return None
    ages = [age for age in USUAL_CUTOFFS if age != cutoff]
    leans: dict[str, Lean] = {}
    if whole and whole.analysis == "selection":
        for one in study.result(SELECTION).sweep:
            if one.age in ages and one.exact:
                leans[str(one.age)] = _lean(study, one.exact.p_two_sided, one.standard_deviations > 0)
    elif whole and claim.is_by_age:
        for age in ages:
            estimate = study.changed(_at_cutoff(study, age)).result(EXPLANATIONS).stepwise.steps[-1].estimate
            if estimate.ratio:
                leans[str(age)] = _lean_of(study, estimate)

    def at(some: Iterable[str]) -> str:
        return f"at {wording.listed(some)}"

    check = _against(whole, leans, at(leans), at)
    if check.mark == CHANGES and whole and whole.analysis == "explanations":
        # Selection's range of cut-offs allows for less, and might not show the change.
        return Check(check.mark, check.text, "explanations", _at_cutoff(study, int(check.differing[0])))
    return check


def _at_cutoff(study: Study, age: int) -> Changes:
    claim = study.claim
    under = min(claim.reference_age, age) if claim.reference_age < claim.cutoff else None
    return changes_to(study, claim) | {"comparison.protected_age": age, "comparison.reference_under": under}


def _one_unit(study: Study, whole: Whole | None) -> Check:
    if not _has_explanations(study) or study.settings(SELECTION).source == "disclosure":
        return UNTESTED
    result = study.result(EXPLANATIONS)
    if not (units := result.units):
        return UNTESTED
    leans = {one.name: _lean_of(study, one.left_out) for one in units.units}
    always = f"without each {wording.listed(result.comparison.within)}"
    check = _against(whole, leans, always, lambda some: f"without {_any_of(some)}")
    return Check(CHANGES, "The units differ") if check.mark == SAME and units.pattern == "uneven" else check


def _any_of(units: list[str]) -> str:
    return quoted(units) if len(units) == 1 else f"any one of {len(units):,} units"


def _qualifications(study: Study, _: Whole | None) -> Check:
    result = study.result(PAY)
    if not result.has_qualifications:
        return NONE_ALLOWED
    for group in result.groups:
        gaps = [step.gaps[group.column] for step in result.steps if group.column in step.gaps]
        if len({_lean(study, gap.p_two_sided, gap.estimate < 0) for gap in gaps}) > 1:
            return Check(CHANGES, "The answer changes as they enter")
    return Check(SAME, "The same answer as each enters")


def _reverse(study: Study, _: Whole | None) -> Check:
    if not (bounds := study.result(PAY).bounds):
        return UNTESTED
    if any(one.spans_zero for one in bounds.values()):
        return Check(CHANGES, "Reverse regression points the other way")
    sizes = [sorted(abs(end.estimate) for end in (one.low, one.high)) for one in bounds.values()]
    if any(2 * smaller < larger for smaller, larger in sizes):
        return Check(CHANGES, "Direct and reverse regression differ more than twofold")
    return Check(SAME, "Reverse regression gives a similar gap")


def _missing_rows(study: Study, whole: Whole | None) -> Check:
    rows = sum(len(note.lines) for note in whole.told.set_aside) if whole else 0
    warnings = list(whole.told.warnings) if whole else []
    if study.has_flow:
        rows, warnings = rows + study.intake.ledger.unusable, [*warnings, *study.intake.warnings]
    if any(isinstance(one, Notice) and one.code == IMBALANCE for one in warnings):
        return Check(CHANGES, f"{rows:,} set aside, leaning to one group")
    return Check(OPEN, f"{rows:,} set aside") if rows else Check(SAME, "None")


def _reading(study: Study, _: Whole | None) -> Check | None:
    warnings = study.intake.warnings if study.has_flow else ()
    return Check(CHANGES, wording.counted(len(warnings), "warning")) if warnings else None
