"""The kinds of page in a case."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.case.scope import Scope
from analytics.case.study import Study
from analytics.claim.outcome import TERMINATION, Outcome
from analytics.errors import InputError
from analytics.findings.hiring import repeats_of
from analytics.methods.method import Method
from analytics.notices import Notice
from cache.engine import NotReady
from components.ui import wording
from components.ui.blocks import (
    Block,
    Cards,
    Caution,
    Exhibit,
    Lead,
    Link,
    Note,
    Problem,
    Text,
    Waiting,
    Widget,
    attempt,
    cautions,
    flattened,
)
from components.ui.controls import button
from components.ui.finding import Contribution
from components.ui.view import View

Builder = Callable[[Study], Sequence[Block]]
Panel = Callable[[View], Sequence[Component]]
DATES = "hire and exit dates"
# The sections whose numbers a flaw in the records can undo.
OF_THE_GROUP = ("selection", "explanations")
OF_THE_PLAINTIFFS = ("surface", "chance", "sensitivity", "questions", "bands", "curves")
OTHER_CLAIMS = {  # by the code of the notice that sets a page apart
    "age-alone": "a claim about age",
    "other-outcome": "a claim about terminations",
    "no-careers": "a claim about employees",
}
CLAIMS_NEEDED = OTHER_CLAIMS | {"only-hires": "an applicant log", "undated": "the dates of the applications"}


@dataclass(frozen=True)
class MethodNote:
    """How a method works, with its sources."""

    title: str
    text: str  # may name the outcome's words, as "{outcome.nouns}"
    sources: tuple[str, ...] = ()
    error_rates: tuple[str, ...] = ()  # paragraphs, as measured on simulated terminations

    def about(self, outcome: Outcome) -> "MethodNote":
        """The note in an outcome's words."""
        rates = self.error_rates if outcome is TERMINATION else ()
        return MethodNote(self.title, self.text.format(outcome=outcome), self.sources, rates)


@dataclass(frozen=True, kw_only=True)
class LivePage:
    """Follows its controls. A builder may let InputError and NotReady pass: the page then says so."""

    slug: str
    title: str
    sections: tuple[str, ...]  # the settings that its numbers depend on, besides the flow data's
    answer: Builder  # the sentence and the numbers: quick, and without figures
    exhibits: Builder = lambda _: []
    # The exhibits that are quicker to build without the rest. True asks only for their flat stand-ins.
    main_figures: Callable[[Study, bool], Sequence[Block]] = lambda *_: []
    on_screen: Callable[[View], Sequence[Block]] | None = None  # the answer, if not set as a report sets it
    later: Callable[[Study], Mapping[str, str]] = lambda _: {}  # slow words, for `data-later` gaps on screen
    controls: Panel | None = None
    forms: Panel | None = None  # drawn once, under the exhibits, so that nothing typed is lost
    activity: str = "Calculating"
    subject: str | None = None  # the one section whose result it shows
    note: MethodNote | None = None
    other_title: str = ""  # for a claim that is not about age

    def title_in(self, study: Study) -> str:
        """The page's title in this case."""
        if self.other_title and not study.scope(str(self.subject)).own.is_by_age:
            return self.other_title
        return self.title

    def stamp(self, study: Study) -> str:
        """The line that says who the page's exhibits compare."""
        return study.scope(self.subject).stamp if self.subject else f"Comparison: {study.claim.statement}."

    def opening(self, study: Study) -> list[Block]:
        """The answer, with all that qualifies it: departures, and the plaintiffs' records."""
        scope = study.scope(self.subject) if self.subject else None
        if scope and (why := scope.inapplicable):
            if why.code != "age-alone":
                return [Lead(why)]
            onward = Link(f"See that group's odds of {study.claim.words.event} over time", "bands")
            return [Lead(why), Text([onward, "."]), *plaintiff_cautions(study)]
        answer = attempt(lambda: self.answer(study), activity=self.activity)
        caveats = [
            block for block in plaintiff_cautions(study, self.subject) if not _same_hitch(block, answer)
        ]
        if self.subject != "flow" and any(map(study.uses_flow, self.sections)):
            with suppress(InputError, NotReady):  # the answer says why, or waits for the same pools
                caveats += cautions(filter(None, [repeats_of(study)]))
        # A caveat stands by what it qualifies, since the rest of the page may be long.
        lead = 1 if answer and isinstance(answer[0], Lead) else 0
        numbers = (Cards, Widget) if self.on_screen else (Cards,)
        cards = next((place for place, block in enumerate(answer, 1) if isinstance(block, numbers)), lead)
        notices = _notices(scope) if scope else []
        return [*answer[:lead], *notices, *answer[lead:cards], *caveats, *answer[cards:]]

    def exhibits_alone(self, study: Study) -> list[Block]:
        """The exhibits; none where the method cannot speak to the claim."""
        return [] if self.subject and not study.scope(self.subject).applies else list(self.exhibits(study))

    def figures(self, study: Study) -> Sequence[Block]:
        """The exhibits, with any flaw that they rest on, and then what the reading assumed."""
        blocks = self.exhibits_alone(study)
        # These say how decisions were dated, which has no bearing on pay.
        is_of_decisions = (self.subject or study.primary) not in ("flow", "pay")
        if blocks and is_of_decisions and any(map(study.uses_flow, self.sections)):
            with suppress(InputError, NotReady):
                if dating := how_dated(study):
                    blocks.append(Note(dating))
        # The checks wait for the settings to rest, as exhibits do, so they never hold up the answer.
        flawed = self.flaw_caution(study) if blocks else []
        return [*flawed, *blocks] if any(isinstance(one, Caution) for one in flawed) else [*blocks, *flawed]

    def flaw_caution(self, study: Study) -> list[Block]:
        """A caution if a flaw in the records withholds a finding that this page's numbers bear on."""
        if self.subject not in (*OF_THE_GROUP, *OF_THE_PLAINTIFFS) or study.is_about_pay:
            return []
        withheld = []
        try:
            if study.confirmed and study.answers_claim(self.subject):
                mendings = replace(study, engine=study.engine.impatient()).mendings or ()
                withheld = [subject for mending in mendings for subject in mending.changed]
        except NotReady as pending:
            return [Waiting(pending.job, "Checking the records")]
        except InputError:  # Findings says why
            return []
        if not any(one.place is None or self.subject in OF_THE_PLAINTIFFS for one in withheld):
            return []
        fact = (
            f"A finding is withheld, because of a flaw in the records. The {self.title_in(study)} analysis "
            "takes the records as they stand, so its numbers may mislead."
        )
        return [Caution(Notice("rests-on-a-flaw", fact, "Findings names the flaw, and offers its mend."))]

    def opening_on_screen(self, view: View) -> list[Block]:
        """The opening as the dashboard sets it."""
        own = self.on_screen
        return (replace(self, answer=lambda _: own(view)) if own else self).opening(view.study)

    def blocks(self, study: Study) -> list[Block]:
        """The whole page, as a report takes it."""
        answer = attempt(lambda: self.opening(study), activity=self.activity)
        exhibits = attempt(lambda: self.figures(study), activity=self.activity)
        return answer if len(exhibits) == 1 and _same_hitch(exhibits[0], answer) else answer + exhibits

    def exhibit(self, study: Study, key: str) -> Exhibit | None:
        """The exhibit with that key, if the page has it now."""
        blocks = flattened(self.blocks(study))
        return next((block for block in blocks if isinstance(block, Exhibit) and block.key == key), None)


@dataclass(frozen=True, kw_only=True)
class MethodPage(LivePage):
    """A method's page, which must say what it gives to Findings and to a report's chapter on methods."""

    method: Method[Any, Any]
    contribute: Callable[[Study], Contribution]
    needs: str = DATES  # what a case must have for the page to give a result
    has_other_sources: bool = False  # whether its controls offer something in place of flow data

    def lacks(self, study: Study) -> str:
        """What this case would need for the page to give a result; empty if it has it. No file is read."""
        section = self.method.section
        if self._lacks_flow(study):
            return "an applicant log" if study.is_about_hiring else DATES
        if why := study.scope(section).inapplicable:
            return CLAIMS_NEEDED[why.code]
        return "" if study.is_set_up(section) else self.needs

    def is_for_another_claim(self, study: Study) -> bool:
        """Whether no further file or setting of its own could give the page a result."""
        why = study.scope(self.method.section).inapplicable
        return bool(why and why.code in OTHER_CLAIMS)

    def awaits_flow(self, study: Study) -> bool:
        """Whether none of the page's controls can do anything until the case has flow data."""
        return self._lacks_flow(study) and not self.has_other_sources

    def _lacks_flow(self, study: Study) -> bool:
        return study.uses_flow(self.method.section) and not study.has_flow

    @classmethod
    def of(cls, method: Method[Any, Any], note: MethodNote, slug: str = "", **parts: Any) -> "MethodPage":
        """The page of a method. `slug` is for a released address that differs from the method's name."""
        sections = (*([method.builds_on.section] if method.builds_on else []), method.section)
        named: dict[str, Any] = {"slug": slug or method.name, "title": method.title, "sections": sections}
        return cls(method=method, subject=method.section, note=note, **named | parts)


@dataclass(frozen=True, kw_only=True)
class ViewPage(LivePage):
    """A live page about more than the study in view, such as a stored exhibit or the other side's analysis.

    Its builders get the view too, once `seen_from` has given it. It says for itself who is compared.
    """

    view_answer: Callable[[View, Study], Sequence[Block]]
    view_exhibits: Callable[[View, Study], Sequence[Block]]
    view_stamp: Callable[[View, Study], list[str]]  # all the lines under an exhibit
    sections: tuple[str, ...] = ()
    answer: Builder = lambda _: []
    stamp_lines: Callable[[Study], list[str]] = lambda _: []

    def seen_from(self, view: View) -> "ViewPage":
        """The page whose builders need only a study."""
        return replace(
            self,
            answer=partial(self.view_answer, view),
            exhibits=partial(self.view_exhibits, view),
            stamp_lines=partial(self.view_stamp, view),
        )

    def opening(self, study: Study) -> list[Block]:
        """The answer alone: the cautions about the study in view may not be about what this page shows."""
        return attempt(lambda: self.answer(study), activity=self.activity)


@dataclass(frozen=True)
class FormPage:
    """A page of forms, drawn once, that shows no result."""

    slug: str
    title: str
    body: Panel

    def title_in(self, study: Study) -> str:
        """The page's title, which is the same in every case."""
        return self.title


def plaintiff_cautions(study: Study, section: str | None = None) -> list[Block]:
    """A caution for each plaintiff who disagrees with the records, or with a section's groups."""
    try:
        return cautions(study.plaintiff_warnings(section))
    except NotReady as pending:
        return [Waiting(pending.job, "Finding the plaintiffs in the records")]
    except InputError:  # the answer, or the Case page, says why
        return []


def _notices(scope: Scope) -> list[Block]:
    blocks: list[Block] = []
    if scope.departure:
        blocks.append(Caution(scope.departure))
        if scope.departures:
            follow = button("Use the case's comparison", dict.fromkeys(scope.departures))
            blocks.append(Widget(html.P(follow, className="departure")))
    if scope.other_bar:
        follow = button("Use the case's significance level", dict.fromkeys(scope.own_bar))
        blocks += [Caution(scope.other_bar), Widget(html.P(follow, className="departure"))]
    if scope.shortfall:  # a limit of the method itself, which no setting can mend
        blocks.append(Text(scope.shortfall))
    return blocks + cautions(filter(None, [scope.undated]))


def _same_hitch(block: Block, others: Sequence[Block]) -> bool:
    if isinstance(block, Waiting):
        return any(isinstance(other, Waiting) and other.job.key == block.job.key for other in others)
    return isinstance(block, Problem) and block in others


def how_dated(study: Study) -> str:
    """The note at the foot of a page on how the decisions were dated."""
    return " ".join((*judged_earlier(study), *study.timeline.assumptions))


def judged_earlier(study: Study) -> list[str]:
    """A sentence for each plaintiff whose termination was decided before their exit."""
    if study.is_about_hiring:
        return [
            f"{entered.name} applied on {wording.day(entered.date)}. Results over time put that pool on "
            f"the day of its last application, {wording.day(judged.date)}."
            for entered, judged in zip(study.plaintiffs, study.judged_plaintiffs, strict=True)
            if judged.date != entered.date and study.flow.is_dated
        ]
    return [
        f"{entered.name} left on {wording.day(entered.date)}. The analysis goes by the day of the decision, "
        f"{wording.day(judged.date)}, when {entered.name} was {judged.age}."
        for entered, judged in zip(study.plaintiffs, study.judged_plaintiffs, strict=True)
        if judged.date != entered.date
    ]
