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
    warnings += _about_volunteers(disclosure, plain, compared)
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


def _about_volunteers(
    disclosure: Disclosure, settings: SelectionSettings, comparison: Comparison
) -> list[Notice]:
    """Says what was done with any volunteers, gives the counts the other way, and offers that way."""
    setting = settings.count_volunteers
    if not _has_selected(disclosure.counted(setting)):
        raise InputError(
            "Everyone who left volunteered, so the employer chose nobody.",
            Remedy("They can be counted.", {"selection.count_volunteers": True}),
        )

    def notice(code: str, fact: str, other_way: bool | None, opening: str) -> Notice:
        other = disclosure.counted(other_way)
        if not _has_selected(other):
            return Notice(code, f"{fact} {opening}, the employer chose nobody.")
        try:
            rules = as_rules(comparison, other).model_copy(update={"within": ()})
            a, b, c, d = table_strata(other, settings.only(Tabulation), rules).cells.sum(axis=0).tolist()
        except InputError:  # the other way must not cost the result that was asked for
            return Notice(code, f"{fact} {opening}, the groups cannot be compared.")
        counts = f"{a:,} of {a + b:,} in the protected group and {c:,} of {c + d:,} others"
        remedy = Remedy("The result can be shown either way.", {"selection.count_volunteers": other_way})
        return Notice(code, f"{fact} {opening}, {counts} were selected.", remedy)

    found = []
    volunteers, in_doubt = map(disclosure.people, (disclosure.is_volunteer, disclosure.may_be_volunteer))
    if volunteers:
        who = counted(volunteers, "person", "people")
        if setting:
            fact = f"The counts include {who} who volunteered."
            found.append(notice("volunteers", fact, None, "Without them"))
        else:
            fact = (
                f"The list has {who} who volunteered. "
                "They were set aside, since the employer did not choose them."
            )
            with_them = "With everyone on the list" if in_doubt else "With them"
            found.append(notice("volunteers", fact, True, with_them))
    if in_doubt:
        who, columns = counted(in_doubt, "person", "people"), quoted(disclosure.acceptance_columns)
        fact = (
            f"The list marks {who} in {columns}. "
            "They may have volunteered, or the employer may have chosen them first."
        )
        if setting is False:
            found.append(notice("possible-volunteers", f"{fact} They were set aside.", None, "With them"))
        else:
            without = "Without them and the volunteers" if volunteers and setting else "Without them"
            found.append(notice("possible-volunteers", f"{fact} They count as listed.", False, without))
    return found


def _has_selected(table: Table) -> bool:
    return bool((table.frame[SELECTED] == "Yes").any())


def _can_compare(table: Table, settings: Tabulation, comparison: Comparison) -> bool:
    within = tuple(filter(table.has, comparison.within))
    rules = as_rules(comparison, table).model_copy(update={"within": within})
    return bool(two_by_two.informative(table_strata(table, settings, rules).cells).any())
