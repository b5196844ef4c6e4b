"""How far one section's numbers answer the case's claim, in words that pages, stamps and the JSON share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analytics.case.analysis import READINGS, SECTIONS, Analysis
from analytics.case.methods import BY_SECTION
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.claim.outcome import TERMINATION
from analytics.errors import InputError
from analytics.methods.method import Method
from analytics.notices import Notice
from analytics.records.applicants.settings import ApplicantSettings

# Setting only these leaves an older case the groups that its methods agree on.
BESIDE_THE_CLAIM: dict[str, Any] = {"since": None, "until": None, "each_of": None, "group_names": {}}


@dataclass(frozen=True, eq=False)
class Scope:
    """The comparison that one section makes, set beside the case's."""

    method: Method[Any, Any] | None  # None for the Data page's counts
    claim: Comparison  # the case's
    own: Comparison  # what the section's settings make of it
    departures: tuple[str, ...]  # the settings that do so, such as "surface.cutoff"
    own_bar: tuple[str, ...] = ()  # the settings that hold it to another bar than the case's
    is_dated: bool = True  # whether it has a use for the period at issue
    refusal: Notice | None = None  # that the case's applicant log lacks what the method needs

    @property
    def title(self) -> str:
        """The name of the section's page."""
        return self.method.title if self.method else "Data"

    @property
    def applies(self) -> bool:
        """Whether the method can speak to this kind of claim at all."""
        return self.inapplicable is None

    @property
    def departs(self) -> bool:
        """Whether the section compares other people than the case does, or counts other dates."""
        has_own_dates = (self.own.since, self.own.until) != (self.claim.since, self.claim.until)
        return self.compares_others or (self.is_dated and has_own_dates)

    @property
    def compares_others(self) -> bool:
        """Whether the section compares other groups, or makes people alike in other ways, than the case."""
        claim, own = (
            each.keeping(self.method.honours if self.method else ()) for each in (self.claim, self.own)
        )
        return (claim.groups_key, claim.likeness_key) != (own.groups_key, own.likeness_key)

    @property
    def applied(self) -> Comparison:
        """The comparison less the likenesses that the method cannot honour, and any period that it cannot."""
        own = self.own if self.is_dated else self.own.at_any_time
        return own.keeping(self.method.honours if self.method else ())

    @property
    def departure(self) -> Notice | None:
        """The notice of a departure, if there is one."""
        if not self.departs:
            return None
        compares = self.applied.in_words
        return _about_method(
            "departs", self.title, f"departs from the case's comparison. It compares {compares}."
        )

    @property
    def shortfall(self) -> Notice | None:
        """The notice of what the numbers do not allow for, if the comparison asks for more."""
        if not (self.method and self.applies):
            return None
        if alike := self.own.keeping(set(LIKENESSES) - set(self.method.honours)).likeness_in_brief:
            cannot = f"does not allow for {alike}."
            return _about_method("not-adjusted", self.title, cannot)
        return None

    @property
    def undated(self) -> Notice | None:
        """The notice that the numbers are not limited to the period at issue, where they cannot be."""
        if self.is_dated or not (self.method and self.own.has_period and self.applies):
            return None
        unlimited = "does not go by the dates of decisions, so it is not limited to the period at issue."
        return _about_method("period-without-dates", self.title, unlimited)

    @property
    def other_bar(self) -> Notice | None:
        """The notice of a significance level of the section's own, if it has one."""
        if not self.own_bar:
            return None
        own = "has its own level or sides for what it calls significant. Findings uses the case's."
        return _about_method("own-significance-level", self.title, own)

    @property
    def inapplicable(self) -> Notice | None:
        """The notice of why the method has no result for this claim, if it has none."""
        if self.method is None:
            return None
        if why := refused_outcome(self.method, self.claim) or self.refusal:
            return why
        if self.method.concerns_age_alone and not self.own.is_by_age:
            alone = f"concerns age alone, and this case compares {self.own.groups_in_words}."
            return _about_method("age-alone", self.title, alone)
        return None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Whichever of those notices hold."""
        return tuple(
            filter(None, (self.inapplicable, self.departure, self.shortfall, self.undated, self.other_bar))
        )

    @property
    def stamp(self) -> str:
        """The line under an exhibit that says who was compared."""
        sentences = [f"Comparison: {self.applied.statement}."]
        if self.departs:
            sentences.append("This departs from the case's comparison.")
        if self.method and self.method.period == "shaded" and self.own.has_period:
            sentences.append("Figures over time use the whole window, and shade the other dates.")
        if shortfall := self.shortfall:
            sentences.append(shortfall.fact)
        return " ".join(sentences)


def refused_outcome(method: Method[Any, Any], claim: Comparison) -> Notice | None:
    """The notice that a method cannot analyse the outcome that is claimed, if it cannot."""
    words = claim.words
    about = f"this case is about {words.title.lower()}"
    if method.concerns_terminations_alone and words is not TERMINATION:
        return _about_method("other-outcome", method.title, f"concerns terminations alone, and {about}.")
    if method.needs_careers and not words.has_careers:
        why = f"follows employees through time, but {about}, where each {words.person} faces one decision."
        return _about_method("no-careers", method.title, why)
    return None


def refused_log(method: Method[Any, Any], reading: ApplicantSettings) -> Notice | None:
    """The notice that a method cannot work on applications that are read in this way, if it cannot."""
    if reading.only_hires and method.section != "selection":
        return _about_method(
            "only-hires", method.title, "needs an applicant log, and this case lists only hires."
        )
    if reading.date_column == "" and method.section not in ("selection", "explanations"):
        return _about_method("undated", method.title, "follows the odds over time, and the log has no dates.")
    return None


def _about_method(code: str, title: str, predicate: str) -> Notice:
    """A notice whose subject is a method: its page on screen, and its analysis in a report."""
    return Notice(code, f"The {title} page {predicate}", in_report=f"The {title} analysis {predicate}")


def compared(analysis: Analysis, section: str) -> Comparison:
    """The comparison that a section makes: the case's, changed by any departure of its own or its base's."""
    if section in READINGS:
        age = analysis.flow.protected_age if section == "flow" else None
        return analysis.comparison.by_age(age) if age else analysis.comparison
    method = BY_SECTION[section]
    base = _base(analysis, method)
    return analysis.of(method).compared(compared(analysis, base.section) if base else analysis.comparison)


def can_depart(analysis: Analysis, section: str) -> bool:
    """Whether a section has settings, its own or its base's, that could change its comparison."""
    return bool(SECTIONS[section].departure_fields() or _base(analysis, BY_SECTION.get(section)))


def _base(analysis: Analysis, method: Method[Any, Any] | None) -> Method[Any, Any] | None:
    return method and (method.builds_on or analysis.lender_of(method))


def scope_of(analysis: Analysis, section: str, claim: Comparison) -> Scope:
    """The scope of the Data page's section, "flow", or of a method's."""
    method = BY_SECTION.get(section)
    sections = [*([base.section] if (base := _base(analysis, method)) else []), section]
    departures = tuple(
        f"{each}.{name}"
        for each in sections
        for name in SECTIONS[each].departure_fields()
        if getattr(getattr(analysis, each), name)
    )
    own = compared(analysis, section) if can_depart(analysis, section) else claim
    own_bar = analysis.findings.departures(analysis.of(method)) if method else ()
    reads_log = method and analysis.records is analysis.applicants and analysis.of(method).needs == "flow"
    refusal = refused_log(method, analysis.applicants) if method and reads_log else None
    levels = tuple(f"{section}.{name}" for name in own_bar)
    return Scope(method, claim, own, departures, levels, _is_dated(analysis, method), refusal)


def _is_dated(analysis: Analysis, method: Method[Any, Any] | None) -> bool:
    if method is None or method.period == "ignored":
        return False
    return analysis.of(method).has_dates and not analysis.lender_of(method)


def claim_of(analysis: Analysis, sections: Sequence[str]) -> Comparison:
    """The case's comparison. Where it was never set, it is what the sections' own settings agree on."""
    sections = [section for section in sections if can_depart(analysis, section)]
    if analysis.comparison.model_copy(update=BESIDE_THE_CLAIM) != Comparison() or not sections:
        return analysis.comparison
    try:
        first, *rest = (compared(analysis, section) for section in sections)
    except InputError:  # the section's own page says why
        return analysis.comparison
    if any(other.groups_key != first.groups_key for other in rest):
        return analysis.comparison
    dates = {(one.since, one.until) for one in (first, *rest)}
    if len(dates) > 1 or analysis.comparison.has_period:
        first = first.at_any_time.between(analysis.comparison.since, analysis.comparison.until)
    return first if all(other.likeness_key == first.likeness_key for other in rest) else first.keeping()
