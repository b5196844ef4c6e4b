"""The `[comparison]` section: the one claim that every method answers.

Were these people treated worse than those people, among employees alike in these ways?
"""

import re
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from analytics.claim.outcome import OUTCOMES, Outcome
from analytics.claim.plain_names import PlainName, typed_names
from analytics.claim.rules import Rules, Threshold, clause, describe
from analytics.errors import InputError
from analytics.records.columns.names import AGE
from analytics.records.flow import STATUTORY_AGE, Window
from analytics.records.table import Table
from analytics.records.words import capitalised, counted, folded, listed, long_date, name_words, value_key
from analytics.settings import Settings, typed_list

GROUPS = ("protected_age", "reference_under", "protected", "reference", "blank_means_no")
LIKENESSES = ("within", "adjust_for", "tenure_bands")


@dataclass(frozen=True)
class GroupName:
    """What a group is called."""

    label: str  # for a legend: "40 and over"
    phrase: str  # for a sentence: "employees aged 40 and over"

    @property
    def in_brief(self) -> str:
        """The label as it reads inside a sentence, where a column's name keeps its capital."""
        if self.label == capitalised(self.phrase):  # a plain name
            return self.phrase
        return self.label if ":" in self.label else self.label.lower()


class Comparison(Settings):
    """The decisions at issue, the two groups, and what makes people alike."""

    outcome: str = Field(
        "termination", title="Decisions at issue", description="What the employer chose people for."
    )
    since: date | None = Field(
        None, title="Period at issue, from", description="Earlier decisions are shown as background."
    )
    until: date | None = Field(
        None, title="Period at issue, to", description="Decisions count by the day on which they were made."
    )
    protected_age: int | None = Field(
        None,
        ge=16,
        le=100,
        title="Protected from age",
        description="From this birthday on. Left out, it is 40.",
    )
    reference_under: int | None = Field(
        None,
        ge=16,
        le=100,
        title="Compared with those under",
        description="A lower age leaves the ages between out of both groups.",
    )
    protected: Rules = Field(
        default={},
        max_length=10,
        title="Protected by a column",
        description="Such as sex or race, in place of age. With several rules, a person must meet them all.",
    )
    reference: Rules = Field(
        default={}, max_length=10, title="Compared with", description="Left out, it is everyone else."
    )
    each_of: str | None = Field(
        None,
        title="Also test each group of",
        description="Findings then sets every value of this column against the reference group.",
    )
    group_names: Annotated[dict[str, PlainName], BeforeValidator(typed_names)] = Field(
        default={},
        max_length=50,
        title="Plain names",
        description="What to call the groups, as in “Sex: F = women; Sex: M = men”.",
    )
    blank_means_no: tuple[str, ...] = Field(
        (),
        max_length=30,
        title="Blank means no in",
        description="Columns where a blank means “no”. Elsewhere it means unknown, and the row is set aside.",
    )
    within: tuple[str, ...] = Field(
        (),
        max_length=10,
        title="Compare within",
        description="People are compared only with those who share their values in these columns.",
    )
    adjust_for: tuple[str, ...] = Field(
        (), max_length=10, title="Allow for", description="The employer's explanations, such as a rating."
    )
    tenure_bands: Annotated[tuple[Annotated[int, Field(ge=1, le=60)], ...], BeforeValidator(typed_list)] = (
        Field(
            (),
            max_length=10,
            title="Allow for tenure, in bands from",
            description="Completed years: “2, 5” means under 2, 2 to 4, and 5 or more.",
        )
    )
    shape: Literal["straight", "flexible"] = Field(
        "straight",
        title="Numbers and tenure enter",
        description="A curve can follow any rise and fall. A number with few values enters as categories.",
    )
    lag_days: int = Field(
        0,
        ge=0,
        le=1096,
        title="Take dated values from so many days earlier",
        description="A review or a transfer just before a decision may be its result, and not its reason.",
    )
    closures_of: tuple[str, ...] = Field(
        (),
        max_length=10,
        title="Set apart closures of",
        description="Where a whole unit of these columns was terminated together, that is one decision.",
    )

    @model_validator(mode="after")
    def _is_one_claim(self) -> Self:
        if self.outcome not in OUTCOMES:
            raise ValueError(f"the outcome must be {listed(OUTCOMES, 'or')}")
        if self.since and self.until and self.until < self.since:
            raise ValueError(f"the period at issue ends ({self.until}) before it starts ({self.since})")
        if self.protected and (self.protected_age or self.reference_under):
            raise ValueError("give ages (protected_age, reference_under) or rules (protected), not both")
        if self.reference and not self.protected:
            raise ValueError("reference needs a rule in protected; for an age, give reference_under")
        if self.reference_age > self.cutoff:
            raise ValueError(
                f"the groups overlap: reference_under ({self.reference_age}) must not be above the "
                f"protected age ({self.cutoff})"
            )
        if any(later <= earlier for earlier, later in pairwise(self.tenure_bands)):
            raise ValueError("each of the tenure_bands must be larger than the one before")
        return self

    @property
    def words(self) -> Outcome:
        """The outcome's words, and whether being chosen is bad."""
        return OUTCOMES[self.outcome]

    @property
    def is_by_age(self) -> bool:
        """Whether birthdays set the groups, and not rules on columns."""
        return not self.protected

    @property
    def adjusts(self) -> bool:
        """Whether people are made alike in any way."""
        return bool(self.within) or self.has_covariates

    @property
    def has_covariates(self) -> bool:
        """Whether anything but the units is allowed for, so that a model replaces the exact test."""
        return bool(self.adjust_for or self.tenure_bands)

    @property
    def cutoff(self) -> int:
        """The birthday on which an employee joins the protected group, in a comparison by age."""
        return self.protected_age or STATUTORY_AGE

    @property
    def lowest_age(self) -> float | None:
        """The age from which people are protected, by birthdays or by a column; None for another claim."""
        return self.cutoff if self.is_by_age else _age_limit(self.protected, "at_least")

    @property
    def reference_age(self) -> int:
        """The birthday on which an employee leaves the reference group, in a comparison by age."""
        return self.reference_under or self.cutoff

    def by_age(self, age: int, reference_under: int | None = None) -> "Comparison":
        """This comparison with its groups set by these ages."""
        return self._regrouped(protected_age=age, reference_under=reference_under)

    def by_rules(self, protected: Rules, reference: Rules | None = None) -> "Comparison":
        """This comparison with its groups set by these rules."""
        return self._regrouped(protected=protected, reference=reference or {})

    def _regrouped(self, **groups: object) -> "Comparison":
        kept = {name: value for name, value in self if name in Comparison.model_fields and name not in GROUPS}
        kept["blank_means_no"] = self.blank_means_no
        return Comparison.parse(kept | groups)

    def keeping(self, likenesses: Collection[str] = ()) -> Self:
        """The same groups, alike in the named ways alone. A cached step then ignores the other ways."""
        kept = self.model_copy(update={name: () for name in LIKENESSES if name not in likenesses})
        return kept.model_copy(update={"shape": kept.shape_in_use, "lag_days": kept.lag_in_use})

    @property
    def shape_in_use(self) -> str:
        """The shape, which is straight where there is nothing to give one to."""
        return self.shape if self.has_covariates else "straight"

    @property
    def lag_in_use(self) -> int:
        """The lag, which is 0 where no column makes people alike."""
        return self.lag_days if self.within or self.adjust_for else 0

    @property
    def at_any_time(self) -> Self:
        """The same comparison without its period, for a model that draws the whole window."""
        return self.model_copy(update={"since": None, "until": None})

    @property
    def has_period(self) -> bool:
        """Whether only some dates are at issue."""
        return bool(self.since or self.until)

    @property
    def period_in_words(self) -> str:
        """The period at issue, as "decisions from 5 November 2021 on"; empty without one."""
        first, last = (day and long_date(day) for day in (self.since, self.until))
        if first and last:
            return f"decisions from {first} to {last}"
        return f"decisions from {first} on" if first else f"decisions up to {last}" if last else ""

    def is_at_issue(self, day: date) -> bool:
        """Whether a decision of that day lies in the period at issue."""
        return (self.since or day) <= day <= (self.until or day)

    def dates_not_at_issue(self, window: Window) -> list[tuple[date, date]]:
        """The ends of the parts of a window that lie before and after the period at issue."""
        before = window.start, min(self.since or window.start, window.end)
        after = max(self.until or window.end, window.start), window.end
        return [(first, last) for first, last in (before, after) if first < last]

    def between(self, since: date | None, until: date | None) -> Self:
        """The comparison with a method's own dates. A blank one is the period's, if that is in order."""
        first, last = since or self.since, until or self.until
        if first and last and last < first:
            first, last = since, until
        return self.model_copy(update={"since": first, "until": last})

    def days_at_issue(self, window: Window) -> tuple[int, int]:
        """The first and the last day number of the period at issue. It is an error if there is none."""
        first = max(window.day(self.since or window.start), 1)
        last = min(window.day(self.until or window.end), window.days)
        if first > last:
            raise InputError(
                f"The period at issue lies outside the window, {window.start} to {window.end}.",
                "Change `comparison.since` or `comparison.until`.",
            )
        return first, last

    def names(self, table: Table | None = None) -> tuple[GroupName, GroupName]:
        """The names of the reference group and the protected group, with a table's labels for its codes."""
        people = self.words.people
        if self.is_by_age:
            younger, older = f"under {self.reference_age}", f"{self.cutoff} and over"
            reference = GroupName(younger.capitalize(), f"{people} {younger}")
            return reference, GroupName(older, f"{people} aged {older}")
        return self.name_for(self.reference, table), self.name_for(self.protected, table)

    def name_for(self, rules: Rules, table: Table | None = None) -> GroupName:
        """The name of those who meet some rules: the plain one, if they were given one."""
        if plain := self.plain_name(rules):
            return GroupName(capitalised(plain), plain)
        return name_of(rules, table, self.words.people)

    def plain_name(self, rules: Rules) -> str | None:
        """What the user calls these people. A name goes with its rule, so it never outlives a change."""
        names = {folded(label): name for label, name in self.group_names.items()}
        return names.get(folded(name_of(rules).label)) if rules else None

    @property
    def groups_in_words(self) -> str:
        """Who is compared with whom: "employees aged 40 and over against employees under 40"."""
        reference, protected = self.names()
        return f"{protected.phrase} against {reference.phrase}"

    @property
    def likeness_in_words(self) -> str:
        """What makes people alike, as "in the same Unit, allowing for Rating"; empty if nothing does."""
        is_flexible = self.shape_in_use == "flexible"
        tenure = "tenure" if is_flexible else f"tenure ({', '.join(self.tenure_names)})"
        explanations = [*self.adjust_for, *([tenure] if self.tenure_bands else [])]
        parts = {"in the same": self.within, "allowing for": explanations}
        phrases = [f"{opening} {listed(names)}" for opening, names in parts.items() if names]
        if is_flexible:
            phrases.append("with numbers as curves")
        if self.lag_in_use:
            phrases.append(f"taking dated values from {counted(self.lag_days, 'day')} before each decision")
        return ", ".join(phrases)

    @property
    def alike_in_words(self) -> str:
        """Who is compared, as "in the same Unit, with the same Rating and tenure"; empty if everyone is."""
        explanations = [*self.adjust_for, *(["tenure"] if self.tenure_bands else [])]
        parts = {"in the same": self.within, "with the same": explanations}
        return ", ".join(f"{opening} {listed(names)}" for opening, names in parts.items() if names)

    @property
    def likeness_in_brief(self) -> str:
        """What makes people alike, as a bare list: "Unit, Rating and tenure"; empty if nothing does."""
        return listed([*self.within, *self.adjust_for, *(["tenure"] if self.tenure_bands else [])])

    @property
    def statement(self) -> str:
        """The whole comparison in one line, without a final stop."""
        return capitalised(self.in_words)

    @property
    def in_words(self) -> str:
        """The same, as it reads inside a sentence."""
        period = f"in {self.period_in_words}" if self.has_period else ""
        closures = f"with closures of {listed(self.closures_of)} set apart" if self.closures_of else ""
        return ", ".join(filter(None, (self.groups_in_words, self.likeness_in_words, period, closures)))

    @property
    def tenure_names(self) -> list[str]:
        """A name for each band of tenure, the shortest first."""
        edges = self.tenure_bands
        between = (str(low) if high == low + 1 else f"{low} to {high - 1}" for low, high in pairwise(edges))
        return [f"under {edges[0]}", *between, f"{edges[-1]} or more years"] if edges else []

    @property
    def groups_key(self) -> Hashable:
        """A value that is equal for comparisons of the same groups, however they are spelled."""
        if self.is_by_age:
            return self.cutoff, self.reference_age
        older, younger = _age_limit(self.protected, "at_least"), _age_limit(self.reference, "below")
        if older and (younger or not self.reference):
            return older, younger or older
        return _rules_key(self.protected), _rules_key(self.reference)

    @property
    def likeness_key(self) -> Hashable:
        """A value that is equal for comparisons that make people alike in the same ways."""
        columns = frozenset(map(folded, self.within)), frozenset(map(folded, self.adjust_for))
        tenure = bool(self.tenure_bands) if self.shape_in_use == "flexible" else self.tenure_bands
        return *columns, tenure, self.shape_in_use, self.lag_in_use


class OwnGroups(Comparison):
    """Groups that only one method's settings can express, such as those of typed tables."""

    description: str

    @property
    def groups_in_words(self) -> str:
        """Who is compared with whom, in the method's own words."""
        return self.description

    @property
    def groups_key(self) -> Hashable:
        """The method's own words, which alone identify these groups."""
        return self.description


AS_BY_STATUTE = Comparison()  # 40 and over against everyone younger


def name_of(rules: Rules, table: Table | None = None, people: str = "employees") -> GroupName:
    """The name of those who meet all the rules; without rules, of everyone outside the protected group."""
    if not rules:
        return GroupName("All others", f"other {people}")
    label = "; ".join(describe(table, name, rule) for name, rule in rules.items())
    return GroupName(label, f"{people} " + " and ".join(clause(table, *each) for each in rules.items()))


def is_age_column(name: str) -> bool:
    """Whether a column's name says that it holds ages."""
    return bool(re.search(AGE, name_words(name)))


def _age_limit(rules: Rules, side: str) -> float | None:
    """The age, where the rules are nothing but one limit on a column of ages or birth dates."""
    match list(rules.items()):
        case [(name, Threshold() as rule)] if list(rule.limits) == [side] and (
            rule.as_of or is_age_column(name)
        ):
            return rule.limits[side]
    return None


def _rules_key(rules: Rules) -> Hashable:
    return frozenset(
        (folded(name), rule if isinstance(rule, Threshold) else frozenset(map(value_key, rule)))
        for name, rule in rules.items()
    )
