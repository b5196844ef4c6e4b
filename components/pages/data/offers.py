"""What the reader would now guess, offered to a case whose reading goes without it."""

from analytics.case.analysis import READ_AS_IN_FORMAT_2
from analytics.case.study import Study
from analytics.notices import Notice, Remedy
from analytics.records.careers.mapping import guess_columns
from analytics.records.careers.settings import FlowSettings
from analytics.records.table import Contents
from components.pages.data.tables import title_of

COLUMNS = tuple(name for name in READ_AS_IN_FORMAT_2 if name.endswith("_column"))


def offers(study: Study) -> list[Notice]:
    """A caution for each column that an earlier version did not look for, and that this reading lacks."""
    given = study.analysis.flow
    if not (lacking := [name for name in COLUMNS if getattr(given, name) == ""]):
        return []
    read = study.intake.settings.replace(**dict.fromkeys(lacking))
    used = [one.part != "unused" for one in study.intake.account.tables]
    guesses = study.engine.compute(_guesses, study.contents(given), read)
    found = []
    for name in lacking:
        columns = (getattr(one, name) for one, is_used in zip(guesses, used, strict=True) if is_used)
        if column := next(filter(None, columns), ""):
            fact = f"“{column}” looks like the {title_of(name).lower()}, but this reading does not use it."
            remedy = Remedy("Using it may change the results.", {f"flow.{name}": column})
            found.append(Notice("column-not-used", fact, remedy))
    return found


def _guesses(contents: Contents, settings: FlowSettings) -> list[FlowSettings]:
    return [guess_columns(table, settings)[0] for table in contents.tables]
