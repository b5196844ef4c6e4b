"""The selection analysis of a disclosure: the case's ages, compared within job titles."""

from dataclasses import replace

from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import Comparison
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.result import SelectionResult, Titles
from analytics.methods.selection.settings import SelectionSettings, Tabulation
from analytics.methods.selection.strata import table_strata
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.disclosure.read import PEOPLE, SELECTED, Disclosure, read_disclosure
from analytics.records.table import Contents, Table
from analytics.records.words import counted, quoted
from analytics.stats import two_by_two

NO_TITLES = Notice(
    "no-job-titles", "Not every list gives job titles, so people are compared whatever their job."
)
NO_PAIRS = Notice(
    "no-job-title-compares",
    "No job title holds both groups and both outcomes, so people are compared whatever their job. "
    "The list cannot tell a difference by age from one between jobs.",
)


def analyse_disclosure(
    contents: Contents, settings: SelectionSettings, engine: Engine, case: Comparison
) -> SelectionResult:
    """The evidence within titles; or, with a warning, that of the pooled table where titles leave none."""
    disclosure = engine.compute(read_disclosure, contents)
    table = disclosure.counted(settings.count_volunteers)
    title, compared = disclosure.title, settings.compared(case)
    if lacking := [name for name in compared.protected if not table.has(name)]:
        raise InputError(
            f"A disclosure gives ages and job titles, and this case compares by {quoted(lacking)}."
        )
    plain = settings.replace(adverse={SELECTED: "Yes"}, count=PEOPLE, cutoff=None)
    warnings = [] if title or settings.strata else [NO_TITLES]
    if disclosure.volunteers:
        warnings.append(_volunteers_notice(disclosure, plain, compared))
    if title and not settings.strata:
        by_title = compared.model_copy(update={"within": tuple(dict.fromkeys((title, *compared.within)))})
        if engine.compute(_can_compare, table, plain.only(Tabulation), by_title):
            compared = by_title
        else:
            warnings.append(NO_PAIRS)
    result = analyse(table, plain, (), engine, compared)
    strata = result.strata
    is_by_title = result.comparison.within == (title,)
    if is_by_title:
        strata = tuple(replace(one, name=one.name.removeprefix(f"{title} ")) for one in strata)
    alone = sum(one.adverse for one in strata if not (one.protected_total and one.others_total))
    selected = result.pooled.adverse
    if compared.is_by_age:
        reference, protected = compared.names()
        applied = compared.keeping().model_copy(update={"within": result.comparison.within})
        result = replace(result, protected=protected.label, others=reference.in_brief, comparison=applied)
    return replace(
        result,
        settings=settings,
        adverse="Selected",
        strata=strata,
        warnings=(*warnings, *result.warnings),
        notes=(
            Notice("disclosure-read-as", disclosure.how_read, seriousness=Seriousness.NOTE),
            *result.notes,
        ),
        disclosure=Titles(title if is_by_title else None, selected, alone),
    )


def _volunteers_notice(disclosure: Disclosure, settings: SelectionSettings, comparison: Comparison) -> Notice:
    """Says what was done with the volunteers, gives the counts the other way, and offers that way."""
    counting = Remedy("The result can be shown either way.", {"selection.count_volunteers": True})
    if not (disclosure.counted(settings.count_volunteers).frame[SELECTED] == "Yes").any():
        raise InputError(
            "Everyone who left volunteered, so the employer chose nobody.",
            replace(counting, text="They can be counted."),
        )
    other = disclosure.counted(not settings.count_volunteers)
    rules = as_rules(comparison, other).model_copy(update={"within": ()})
    a, b, c, d = table_strata(other, settings.only(Tabulation), rules).cells.sum(axis=0).tolist()
    counts = f"{a:,} of {a + b:,} in the protected group and {c:,} of {c + d:,} others"
    who = counted(disclosure.volunteers, "person", "people")
    if settings.count_volunteers:
        fact = f"The counts include {who} who volunteered. Without them, {counts} were selected."
        return Notice(
            "volunteers",
            fact,
            Remedy("The result can be shown either way.", {"selection.count_volunteers": None}),
        )
    fact = (
        f"The list has {who} who volunteered. They were set aside, since the employer did not choose them. "
        f"With them, {counts} were selected."
    )
    return Notice("volunteers", fact, counting)


def _can_compare(table: Table, settings: Tabulation, comparison: Comparison) -> bool:
    within = tuple(filter(table.has, comparison.within))
    rules = as_rules(comparison, table).model_copy(update={"within": within})
    return bool(two_by_two.informative(table_strata(table, settings, rules).cells).any())
