"""Whether each usual challenge would change the answer. To add one, write its check and list it below."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import Any, Protocol, cast

from analytics.claim.comparison import Comparison
from analytics.errors import InputError
from analytics.findings.flaws.mending import Mending
from analytics.findings.headlines import headlines
from analytics.findings.hiring import HiringStudy, idle_pools_of
from analytics.findings.judgement import LABELS, MOST_NAMED, Judgement, Lean, lean_of, named_plaintiffs
from analytics.findings.priors import ChangeableStudy, priors_that_differ
from analytics.findings.settings import Primary
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.headline import Headline
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.notices import Notice
from analytics.records.leaning import IMBALANCE
from analytics.records.row_notes import InNeitherGroup, RowNote
from analytics.records.words import capitalised, counted, listed, quoted

USUAL_CUTOFFS = (40, 45, 50)
MOST_SUSPECTS_NAMED = 3
MOST_POOLS_LEFT_OUT = 2_000  # of applicants; more would hold Findings up, and Explanations still has them
SPEAK_OF_THE_WHOLE = ("explanations", "selection", "pay")


class ChallengedStudy(ChangeableStudy, Protocol):
    """What a challenge may ask of its study, beyond what a finding may."""

    def given_by(self, primary: Primary) -> list[Judgement]:
        """The verdicts that one analysis would give."""

    @property
    def mendings(self) -> tuple[Mending, ...] | None:
        """Each flaw in the records, with what its mend would change; None while the study is unchecked."""

    def changes_to(self, wanted: Comparison) -> dict[str, Any]:
        """The changes of settings that make people alike as in `wanted`."""


class State(Enum):
    """How the answer stands up to a challenge."""

    HOLDS = "holds"
    IN_DOUBT = "in doubt"
    OPEN = "open"  # it was not tested, or cannot be


@dataclass(frozen=True)
class Check:
    """What came of trying one challenge."""

    state: State
    sentence: str
    section: str = ""  # that shows it, where that is not the challenge's usual one
    changes: Mapping[str, Any] = field(default_factory=dict)  # the settings under which it shows
    differing: Sequence[str] = ()  # the variations that change the answer


UNTESTED, NONE_ALLOWED = Check(State.OPEN, "Not tested"), Check(State.OPEN, "None allowed for")


@dataclass(frozen=True)
class Challenge:
    """An objection that the other side may raise, and the way to try it."""

    code: str
    title: str
    section: str  # whose result shows it
    # Given the judgement on the whole protected group. It returns None where the objection does not arise.
    check: Callable[[ChallengedStudy, Judgement | None], Check | None]

    def tried(self, study: ChallengedStudy, whole: Judgement | None) -> Check | None:
        """The result of the check. On the server it may raise Unfinished."""
        try:
            return self.check(study, whole)
        except InputError:  # the method's own section says why
            return UNTESTED


def whole_group(study: ChallengedStudy) -> Judgement | None:
    """The judgement on the protected group as a whole: the verdict's own analysis's, if it has one."""
    primary = study.primary
    able: tuple[Primary, ...] = (primary,) if primary == "pay" else (primary, "explanations", "selection")
    for name in able:
        with suppress(InputError):  # the method's own section says why
            if name in SPEAK_OF_THE_WHOLE and study.answers_claim(name) and headlines(study, name):
                return study.given_by(name)[0]
    return None


def challenges_to(study: ChallengedStudy, whole: Judgement | None) -> tuple[Challenge, ...]:
    """The challenges that bear on this kind of result, in the checklist's order."""
    if whole and whole.analysis == "pay":
        return (*TO_PAY, *TO_RECORDS)
    flaws = (
        Challenge(one.flaw.code, one.flaw.title, "findings", partial(_mend, one))
        for one in study.mendings or ()
    )
    return (*flaws, *TO_DECISIONS, *TO_RECORDS)


def challenges_summary(study: ChallengedStudy) -> list[dict[str, Any]]:
    """The `findings.challenges` of the JSON."""
    whole = whole_group(study)
    return [
        {"code": one.code, "state": check.state.value, "sentence": check.sentence, "changes": check.changes}
        for one in challenges_to(study, whole)
        if (check := one.tried(study, whole))
    ]


def _lean(study: ChallengedStudy, headline: Headline) -> Lean:
    return lean_of(headline.p, bool(headline.is_worse), study.bar.significance)


def _against(
    whole: Judgement | None, leans: Mapping[str, Lean], always: str, where: Callable[[list[str]], str]
) -> Check:
    """Whether the result stands in each of some variations, which `where` words if it does not."""
    if not (whole and whole.lean and leans):
        return UNTESTED
    others = [lean for lean in Lean if lean is not whole.lean and lean in leans.values()]
    if not others:
        # Of a result that is not significant, "holds" could be taken to say that the claim does.
        return Check(State.HOLDS, f"{'Same' if whole.lean is Lean.UNCLEAR else 'Holds'} {always}")
    differing = [name for name, lean in leans.items() if lean is others[0]]
    return Check(State.IN_DOUBT, f"{LABELS[others[0]]} {where(differing)}", differing=differing)


def _mend(mending: Mending, study: ChallengedStudy, _: Judgement | None) -> Check:
    """A flaw is in the checklist only where it is present."""
    flaw = mending.flaw
    if flaw.remedy is None:
        assert flaw.closures
        if flaw.closures.headline.p is None:
            return Check(State.OPEN, "Set apart, and outside the period at issue")
        lean = _lean(study, flaw.closures.headline)
        return Check(State.OPEN, f"Set apart. In the choice of units: {LABELS[lean].lower()}")
    section, changes = "flow" if flaw.recounted else "", flaw.remedy.changes
    if mending.changed:
        return Check(State.IN_DOUBT, f"{flaw.mended}, a finding changes", section, changes)
    return Check(State.HOLDS, f"{flaw.mended}, no finding changes", section, changes)


def _explanations(study: ChallengedStudy, whole: Judgement | None) -> Check:
    if whole and whole.analysis == "selection" and (titles := study.result(SELECTION).disclosure):
        return Check(State.OPEN, "A disclosure gives only job titles") if titles.column else NONE_ALLOWED
    if not study.answers_claim(EXPLANATIONS.section):
        return UNTESTED if study.claim.adjusts else NONE_ALLOWED
    result = study.result(EXPLANATIONS)
    if not study.claim.adjusts:
        named = listed(one.name for one in result.suspects[:MOST_SUSPECTS_NAMED])
        return Check(State.IN_DOUBT, f"{capitalised(named)} not allowed for") if named else NONE_ALLOWED
    steps = {listed(factor.name for factor in step.factors): step for step in result.combinations}
    leans = {
        name: _lean(study, result.headline_of(step.estimate, name))
        for name, step in steps.items()
        if step.estimate.ratio
    }

    def where(differing: list[str]) -> str:
        if len(differing) > 1:
            return f"in {len(differing)} of {len(leans)} combinations"
        return f"with {differing[0]}" if differing[0] else "when unadjusted"

    is_one = len(result.factors) == 1
    always = f"with or without {result.factors[0].name}" if is_one else f"in all {len(leans)} combinations"
    return _against(whole, leans, always, where)


def _prior(study: ChallengedStudy, _: Judgement | None) -> Check:
    if study.primary != "surface":
        return Check(State.HOLDS, "The finding uses none")
    stated = {place: one.lean for place, one in enumerate(study.given_by("surface")) if one.lean}
    if not (study.is_set_up(SENSITIVITY.section) and stated):
        return UNTESTED
    # An MCMC run may change the findings under the same settings, so they are part of the key.
    return study.engine.remember(_under_every_prior, study, [(n, one.value) for n, one in stated.items()])


def _under_every_prior(study: ChallengedStudy, findings: Sequence[tuple[int, str]]) -> Check:
    stated = {place: Lean(value) for place, value in findings}
    if not (differing := priors_that_differ(study, stated)):
        return Check(State.HOLDS, f"Same finding for {_with_ranges(study, list(stated))}")
    place, changes = next(iter(differing.items()))
    sentence = f"Matters for {_with_ranges(study, list(differing))}"
    return Check(State.IN_DOUBT, sentence, "chance", changes | {"surface.plaintiff": place + 1})


def _with_ranges(study: ChallengedStudy, places: list[int]) -> str:
    """Some plaintiffs, each with their range across the priors unless they are too many to name."""
    if len(places) > MOST_NAMED:
        return named_plaintiffs(study.plaintiffs, places)
    ranges = filter(None, (study.result(SENSITIVITY).robustness[place] for place in places))
    return listed(f"{one.estimate.name} ({one.range_in_words})" for one in ranges)


def _cutoff(study: ChallengedStudy, whole: Judgement | None) -> Check | None:
    if not (cutoff := study.claim.lowest_age):
        return None
    ages = [age for age in USUAL_CUTOFFS if age != cutoff]
    leans: dict[str, Lean] = {}
    # Selection's range of cut-offs allows neither for explanations nor for repeat applicants.
    is_swept = whole and whole.analysis == "selection" and study.result(SELECTION).design_effect == 1
    if is_swept:
        for one in study.result(SELECTION).sweep:
            if one.age in ages and one.exact:
                is_worse = one.standard_deviations > 0
                leans[str(one.age)] = lean_of(one.exact.p_two_sided, is_worse, study.bar.significance)
    elif whole and study.claim.is_by_age:
        for age in ages:
            (headline,) = headlines(study.changed(_at_cutoff(study, age)), EXPLANATIONS.section)
            if headline.ratio:
                leans[str(age)] = _lean(study, headline)

    def at(some: Iterable[str]) -> str:
        return f"at {listed(some)}"

    check = _against(whole, leans, at(leans), at)
    if check.differing and not is_swept:
        return replace(check, section="explanations", changes=_at_cutoff(study, int(check.differing[0])))
    return check


def _at_cutoff(study: ChallengedStudy, age: int) -> dict[str, Any]:
    claim = study.claim
    under = min(claim.reference_age, age) if claim.reference_age < claim.cutoff else None
    return study.changes_to(claim) | {"comparison.protected_age": age, "comparison.reference_under": under}


def _one_unit(study: ChallengedStudy, whole: Judgement | None) -> Check:
    if not study.answers_claim(EXPLANATIONS.section):
        return UNTESTED
    result = study.result(EXPLANATIONS)
    if (pools := idle_pools_of(cast(HiringStudy, study))) and pools.pools > MOST_POOLS_LEFT_OUT:
        return Check(State.OPEN, f"Not tried here for each of {pools.pools:,} pools")
    if not (units := result.units):
        return UNTESTED
    alike = result.comparison.likeness_in_brief
    leans = {one.name: _lean(study, result.headline_of(one.left_out, alike)) for one in units.units}

    def without(some: list[str]) -> str:
        if len(some) > 2:
            return f"if any one of {len(some):,} units is left out"
        return f"without {' or '.join(quoted([name]) for name in some)}"

    check = _against(whole, leans, f"without each {listed(result.comparison.within)}", without)
    if check.state is State.HOLDS and units.pattern == "uneven":
        return Check(State.IN_DOUBT, "The units differ")
    return check


def _qualifications(study: ChallengedStudy, _: Judgement | None) -> Check:
    result = study.result(PAY)
    if not result.has_qualifications:
        return NONE_ALLOWED
    when = ", on one date" if result.is_pooled else ""  # the steps are not fitted to all dates together
    for group in result.groups:
        gaps = [step.gaps[group.column] for step in result.steps if group.column in step.gaps]
        if len({lean_of(gap.p_two_sided, gap.estimate < 0, study.bar.significance) for gap in gaps}) > 1:
            return Check(State.IN_DOUBT, f"The answer changes as they enter{when}")
    if hiding := [one.name for one in result.without_controls]:
        return Check(State.IN_DOUBT, f"{listed(hiding)} may hide part of the gap")
    return Check(State.HOLDS, f"The same answer as each enters{when}")


def _reverse_regression(study: ChallengedStudy, _: Judgement | None) -> Check:
    if not (bounds := study.result(PAY).leading_bounds):
        return UNTESTED
    if any(one.spans_zero for one in bounds.values()):
        return Check(State.IN_DOUBT, "Reverse regression points the other way")
    sizes = [sorted(abs(end.estimate) for end in (one.low, one.high)) for one in bounds.values()]
    if any(2 * smaller < larger for smaller, larger in sizes):
        return Check(State.IN_DOUBT, "Direct and reverse regression differ more than twofold")
    return Check(State.HOLDS, "Reverse regression gives a similar gap")


def _missing_rows(study: ChallengedStudy, whole: Judgement | None) -> Check:
    rows, section = 0, ""
    warnings: list[str] = []
    if whole and whole.analysis == "explanations":
        steps = study.result(EXPLANATIONS).stepwise
        rows, warnings = _faulty(steps.set_aside), [*steps.warnings]
    elif whole:
        result = study.result(PAY) if whole.analysis == "pay" else study.result(SELECTION)
        rows, warnings = _faulty(result.set_aside), [*result.warnings]
    if study.has_flow:
        rows += study.intake.ledger.unusable
        warnings += study.intake.warnings
    elif whole:
        section = whole.analysis
    if any(isinstance(one, Notice) and one.code == IMBALANCE for one in warnings):
        return Check(State.IN_DOUBT, f"{rows:,} set aside, leaning to one group", section)
    return Check(State.OPEN, f"{rows:,} set aside", section) if rows else Check(State.HOLDS, "None", section)


def _faulty(set_aside: Iterable[RowNote]) -> int:
    return sum(len(note.lines) for note in set_aside if not isinstance(note, InNeitherGroup))


def _reading(study: ChallengedStudy, _: Judgement | None) -> Check | None:
    warnings = study.intake.warnings if study.has_flow else ()
    return Check(State.IN_DOUBT, counted(len(warnings), "warning")) if warnings else None


PRIOR = Challenge("prior", "Prior", "sensitivity", _prior)
TO_DECISIONS = (
    Challenge("explanations", "Explanations", "explanations", _explanations),
    PRIOR,
    Challenge("cutoff", "Cut-off", "selection", _cutoff),
    Challenge("one-unit", "One unit", "explanations", _one_unit),
)
TO_PAY = (
    Challenge("qualifications", "Qualifications", "pay", _qualifications),
    Challenge("measurement", "Measurement", "pay", _reverse_regression),
)
TO_RECORDS = (
    Challenge("missing-rows", "Missing rows", "flow", _missing_rows),
    Challenge("reading", "Reading", "flow", _reading),
)
