"""What differs between two analyses, and the analyses that lie between them."""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from analytics.case.analysis import SECTIONS, Analysis, is_of_a_reading
from analytics.case.methods import BY_SECTION
from analytics.case.scope import can_depart
from analytics.case.study import Study
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.claim.outcome import PROMOTION
from analytics.claim.parties import ROUNDS, Plaintiff
from analytics.compare.measures import Measure, namesake
from analytics.compare.side import Side
from analytics.compare.topics import OF_THE_FLOW, TOPICS, is_inert, topic_of
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.losses.method import LOSSES
from analytics.methods.pay.method import PAY
from analytics.methods.surface.method import SURFACE
from analytics.records.words import capitalised, folded, long_date, mid_sentence
from analytics.settings import DISPLAY_ONLY

CLASSES = {True: "involuntary", False: "another exit", None: ""}
OF_A_PLAINTIFF = {"id": "lost_pay", "pay": "lost_pay", "earnings": "earnings"}  # each with its topic


@dataclass(frozen=True)
class Difference:
    """One setting or file on which the two sides differ."""

    topic: str  # one of TOPICS
    setting: str  # its path in an analysis file
    title: str
    theirs: str
    ours: str
    matters: bool = True  # whether it can move the measure

    def summary(self) -> dict[str, str]:
        """The difference for the JSON, where each bridge names those that matter to it."""
        return {name: value for name, value in vars(self).items() if name != "matters"}


@dataclass(frozen=True, eq=False)
class Pair:
    """Two analyses, as far as one measure goes."""

    theirs: Side
    ours: Side
    measure: Measure

    @cached_property
    def sections(self) -> set[str]:
        """The sections that the measure depends on, on either side."""
        method = self.measure.method
        found = {"columns", "comparison", method.section}
        found |= {PAY.section} if method is LOSSES else set()
        for study in (self.theirs.study, self.ours.study):
            found |= {"promotions"} if study.claim.words is PROMOTION else set()
            found |= {lender.section for lender in [study.analysis.lender_of(method)] if lender}
            with suppress(InputError):
                if study.reads(method.section) is study.analysis.records:
                    found.add(study.analysis.records_section)
        return found

    @cached_property
    def differences(self) -> list[Difference]:
        """Every difference, by topic. What one side guessed and the other stated alike is none."""
        found = [*self._files(), *self._reasons(), *self._comparisons(), *self._plaintiffs(), *self._rest()]
        found += self._rounds()
        return sorted(found, key=lambda one: list(TOPICS).index(one.topic))

    @cached_property
    def topics(self) -> tuple[str, ...]:
        """The topics in which the two differ in a way that can move the measure."""
        return tuple(dict.fromkeys(one.topic for one in self.differences if one.matters))

    def mixed(self, taken: Collection[str]) -> Study:
        """Their study with the topics in `taken` as ours has them. It is an error if those do not fit."""
        if len(taken) in (0, len(self.topics)):
            return self.ours.study if taken else self.theirs.study
        sides = {topic: self.ours if topic in taken else self.theirs for topic in self.topics}
        # Where the two agree either will do, and one reading of the records can then be used as it is.
        usual = next((sides[topic] for topic in OF_THE_FLOW if topic in sides), self.theirs)
        sides = dict.fromkeys(TOPICS, usual) | sides
        base = sides["rows"].study
        parts: dict[str, Any] = {section: {} for section in self.sections}
        for section, part in parts.items():
            for name in SECTIONS[section].model_fields:
                side = sides[topic_of(path := f"{section}.{name}")]
                part[name] = self._stated(side)[name] if section == "comparison" else side.settings[path]
        if "flow" not in parts or all(sides[topic] is usual for topic in OF_THE_FLOW):
            parts["flow"] = base.analysis.flow
        elif self.theirs.intake and self.ours.intake:
            parts["flow"] |= _classes(sides["rows"], sides["reasons"])
        if "applicants" in parts and all(sides[topic] is usual for topic in OF_THE_FLOW):
            parts["applicants"] = base.analysis.applicants
        point = self.measure.plaintiff_in(sides["plaintiff"].study)
        parts |= {"known_as": base.analysis.known_as, "plaintiffs": [point] if point else []}
        if self.measure.loss == "plaintiffs":
            parts["plaintiffs"] = [_with_money_of(one, sides) for one in sides["plaintiff"].study.plaintiffs]
        parts[ROUNDS] = sides["decisions"].study.rounds
        return replace(base, analysis=Analysis.parse(parts))

    def _stated(self, side: Side) -> dict[str, Any]:
        """The comparison that the method starts from. An older case has it only in other sections."""
        study = side.study
        departs = can_depart(study.analysis, self.measure.method.section)
        return (study.case_comparison if departs else study.claim).model_dump(mode="json")

    def _files(self) -> Iterator[Difference]:
        for section in self.ours.study.analysis.sources:
            both = self.theirs.files(section), self.ours.files(section)
            if len({tuple(digest for _, digest in files) for files in both}) > 1:
                theirs, ours = (_written([f"{name} ({sha[:8]})" for name, sha in files]) for files in both)
                path = f"{section}.file"
                yield Difference(
                    "rows", path, self._titled(section, "Files"), theirs, ours, self._reaches(path)
                )

    def _reasons(self) -> Iterator[Difference]:
        matters = any(side.study.uses_flow(self.measure.method.section) for side in (self.theirs, self.ours))
        for key, ours in self.ours.reasons.items():
            if (theirs := self.theirs.reasons.get(key)) and theirs.involuntary != ours.involuntary:
                classes = CLASSES[theirs.involuntary], CLASSES[ours.involuntary]
                yield Difference(
                    "reasons", "flow.involuntary", f"Exit reason “{ours.name}”", *classes, matters
                )

    def _rounds(self) -> Iterator[Difference]:
        """The rounds that only one side has. A name alone is no difference."""
        theirs, ours = (
            [(one.date, one.last_exit) for one in side.study.rounds] for side in (self.theirs, self.ours)
        )
        if theirs != ours:
            words = (
                _written(
                    [
                        f"{long_date(first)} to {long_date(last)}"
                        for first, last in these
                        if (first, last) not in those
                    ]
                )
                for these, those in ((theirs, ours), (ours, theirs))
            )
            title = "Rounds that the other side lacks"
            yield Difference("decisions", ROUNDS, title, next(words), next(words), "flow" in self.sections)

    def _comparisons(self) -> Iterator[Difference]:
        """The comparisons that the method makes, whether the case or the method's own section sets them."""
        method = self.measure.method
        theirs, ours = (side.study.compared(method.section) for side in (self.theirs, self.ours))
        if (theirs.groups_key, theirs.is_by_age) != (ours.groups_key, ours.is_by_age):
            words = (capitalised(one.groups_in_words) for one in (theirs, ours))
            yield Difference("groups", "comparison", "Groups", next(words), next(words))
        if theirs.period_in_words != ours.period_in_words:
            dates = [capitalised(one.period_in_words or "the whole window") for one in (theirs, ours)]
            is_dated = any(side.study.scope(method.section).is_dated for side in (self.theirs, self.ours))
            matters = is_dated and method is not SURFACE  # which is fitted to the whole window
            yield Difference("period", "comparison.since", "Period at issue", dates[0], dates[1], matters)
        for name in ("blank_means_no", "closures_of", *LIKENESSES):
            values = [[str(value) for value in getattr(one, name)] for one in (theirs, ours)]
            if set(map(folded, values[0])) != set(map(folded, values[1])):
                path, title = f"comparison.{name}", str(Comparison.model_fields[name].title)
                matters = name in (*method.honours, "blank_means_no", "closures_of")
                yield Difference(
                    topic_of(path), path, title, _written(values[0]), _written(values[1]), matters
                )
        applied = [one.keeping(method.honours) for one in (theirs, ours)]
        for name in ("shape", "lag_days"):
            was, now = (getattr(one, name) for one in (theirs, ours))
            if was != now:
                path, title = f"comparison.{name}", str(Comparison.model_fields[name].title)
                matters = any(getattr(one, name) != getattr(Comparison(), name) for one in applied)
                matters |= name == "shape" and method in (PAY, LOSSES)
                yield Difference(topic_of(path), path, title, _written(was), _written(now), matters)

    def _plaintiffs(self) -> Iterator[Difference]:
        theirs, ours = self.theirs.study, self.ours.study
        pairs = [(namesake(one, theirs), one) for one in ours.plaintiffs]
        lone = [one for one in theirs.plaintiffs if not namesake(one, ours)]
        for was, now in [*pairs, *((one, None) for one in lone)]:
            words = [
                f"{long_date(one.date)}, aged {one.age}" if one else "not a plaintiff" for one in (was, now)
            ]
            is_priced = self.measure.loss == "plaintiffs"
            if words[0] != words[1] and (either := now or was):
                matters = is_priced or (bool(was and now) and now == self.measure.plaintiff)
                yield Difference("plaintiff", "plaintiffs", either.name, words[0], words[1], matters)
            if was and now:
                yield from _in_money(was, now, is_priced)

    def _rest(self) -> Iterator[Difference]:
        for path, ours in self.ours.settings.items():
            section, _, name = path.partition(".")
            theirs, field = self.theirs.settings[path], SECTIONS[section].model_fields[name]
            if not (
                _agree(path, theirs, ours) or field.json_schema_extra == DISPLAY_ONLY or self._told(path)
            ):
                title = self._titled(section, str(field.title))
                yield Difference(
                    topic_of(path), path, title, _written(theirs), _written(ours), self._reaches(path)
                )

    def _told(self, path: str) -> bool:
        """Whether a setting's difference is listed in other words."""
        section, _, name = path.partition(".")
        if path == "flow.read_on":  # it acts only through the guesses, which are compared themselves
            return True
        if section == "flow" and topic_of(path) == "reasons":
            return bool(self.theirs.intake and self.ours.intake)
        is_departure = section != "flow" and name in SECTIONS[section].departure_fields()
        is_departure &= self.measure.method is not LOSSES  # whose own comparison does not show Pay's
        return section == "comparison" or name in ("file", "files") or (is_departure and self._reaches(path))

    def _titled(self, section: str, title: str) -> str:
        is_plain = section not in BY_SECTION or section == self.measure.method.section
        return title if is_plain else f"{BY_SECTION[section].title}: {title}"

    def _reaches(self, path: str) -> bool:
        return path.partition(".")[0] in self.sections and not is_inert(path)


def _in_money(theirs: Plaintiff, ours: Plaintiff, matters: bool) -> Iterator[Difference]:
    """The differences in one plaintiff's typed pay and earnings, and in the id that finds their pay."""
    for name, topic in OF_A_PLAINTIFF.items():
        was, now = (one.model_dump(mode="json").get(name) for one in (theirs, ours))
        if was != now and (matters or name != "id"):
            title = f"{ours.name}: {mid_sentence(str(Plaintiff.model_fields[name].title))}"
            yield Difference(topic, f"plaintiffs.{name}", title, _written(was), _written(now), matters)


def _with_money_of(plaintiff: Plaintiff, sides: Mapping[str, Side]) -> Plaintiff:
    """The plaintiff with each of those as the side that gives its topic has it."""
    taken = {
        name: getattr(namesake(plaintiff, sides[topic].study) or plaintiff, name)
        for name, topic in OF_A_PLAINTIFF.items()
    }
    return plaintiff.model_copy(update=taken)


def _classes(records: Side, classing: Side) -> dict[str, list[str]]:
    """One side's classes for the reasons in the other's records. A reason that it never saw keeps its own."""
    both = [(one.text, classing.reasons.get(key, one).involuntary) for key, one in records.reasons.items()]
    return {
        "involuntary": [text for text, is_involuntary in both if is_involuntary],
        "other_reasons": [text for text, is_involuntary in both if not is_involuntary],
    }


def _agree(path: str, theirs: Any, ours: Any) -> bool:
    if path == "flow.tables":  # a table goes by its file's name, which may differ
        return list(theirs.values()) == list(ours.values())
    return theirs == ours or (is_of_a_reading(path) and not (theirs or ours))


def _written(value: Any) -> str:
    if value in (None, "", [], {}):
        return "not set" if value is None else "none"
    if isinstance(value, list):
        return ", ".join(map(_written, value))
    if isinstance(value, dict):
        return "; ".join(f"{name} = {_written(part)}" for name, part in value.items() if part is not None)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
