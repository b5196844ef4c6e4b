"""Guesses which column is which, from names, labels and values."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.notices import Notice, Remedy
from analytics.records.careers.considered import marked_as_kept
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.careers.suggestions import NO, YES, is_no_reason, suggest_for_column
from analytics.records.table import Table
from analytics.records.values.dates import as_dates, date_column, latest_year, part_named, split_names
from analytics.records.words import folded, name_words, quoted

SAMPLE_ROWS = 2_000
LEAVING = r"(\bterm|terminat|separat|\bsep\b|exit|leav(ing|er)|\bleft|depart(ure|ed)|sortie|austritt|\bbaja)"
PERSON = r"(employee|\bemp(l)?|\bee|person(nel)?|staff|worker|associate|badge|payroll|\bfile|clock)"
# For each role, patterns from the surest to the weakest.
NAMES = {
    "birth": (r"birth|\bdob\b|\bborn\b|\bb ?(date|day)\b|\byob\b|naissance|geburt|nacimiento",),
    "decision": (  # before the hire and the exit, which “Notice Start” or “Layoff Notice Date” would pass for
        r"decision|decided|\bselect(ion|ed)\b",
        r"notice|notif|\bntc\b|\bwarn\b|announce|communicat|\b(informed|told|advised)\b",
        r"(terminat|separat|dismiss|lay ?off|\brif|redundan)\w* letter",
    ),
    "rehire": (r"\bre ?hire|\bre ?employ|(recent|last|latest|current) (date of )?(hire|start)",),
    "hire": (
        r"(orig\w*|first) ?(date of )?hire",
        r"hire|hiring|\bdo[hj]\b|join|appoint|\bappt\b|engaged|embauche|eintritt|ingreso|entree",
        r"start|commence|\bentry|\bbegin|employment date|employed|\beod\b|\bsworn|^(date )?from( date)?$",
        r"seniority|service date",
    ),
    "exit": (
        LEAVING + r"|\bdo[xtl]\b|leave date",
        r"\bend(ed|date|dt)?\b|last ?(day|date)|\bldw\b"
        r"|finish|cessation|dismiss|resign|lay ?off|^(date )?to( date)?$",
    ),
    "snapshot": (
        r"snapshot|\bas ?of\b|^(status|fiscal|calendar|report\w*|record|census|data)? ?(year|yr|fy)$",
        r"^(record|report\w*|extract|census|period|run) ?(date|dt|end)?( key)?$",
    ),
    "id": (
        PERSON + r" ?(id|no|nr|nbr|num|number|code|key)\b|^(eid|pernr|matricule|personalnummer)$",
        r"^(unique |record |bates )?(id|identifier|id (no|number))$|\bssn\b",
    ),
    "age": (r"\bage\b",),
    "reason": (
        LEAVING + r".*(reason|rsn|cause)|(reason|cause).*" + LEAVING,
        r"reason|\brsn\b|^cause$|motif|motivo|grund\b",
        r"\b((in)?vol(untary)?|fired|laid ?off|lay ?off|rif|dismissed)\b",
        LEAVING,
        r"status|outcome|action|\bevent\b|^t$",
    ),
    "status": (r"^((employ\w+|emp|hr|current|job) ?)?status$",),
}
ABOUT_SOMETHING_ELSE = re.compile(
    r"\b(manager|mgr|supervisor|spouse|dependent|child|marital|benefits?|probation\w*|review|eligib\w+|visa"
    r"|salary|pay|rate|wage|veteran|citizen\w*|disability|union|long term|short term)\b"
)
NOT_A_DATE = re.compile(
    r"\b(age|since|years|months|days|flag|code|reason|rsn|type|status|place|country|city|source|id)\b"
)
NOT_THE_DECISION = re.compile(
    r"\b(end\w*|expir\w+|until|last day|due|weeks|hir(e|ed|ing)|offer|appl\w+|promot\w+|transfer|resign\w*"
    r"|retire\w*|appeal|grievance|cobra|recall|rescind\w*|withdraw\w*|policy|privacy|leave|bonus)\b"
)
# Alone it may date the exits, so it dates the decisions only beside a column of those.
OF_A_RIF = r"^(date (of )?)?(rif|reduction in force)( date| dt)?$"
OF_A_POST = re.compile(r"\b(job|position|grade|role|contract|assignment|department|dept|leave|period)\b")
A_JOB = r"\b(job|position|role|assignment)\b"
SAYS_DATE = r"date|dt\b|\bdo[bhjt]\b|\bborn\b|hired"
ORIGINAL, ADJUSTED = NAMES["hire"][0], r"adjust|\badj\b|senior|service"
DATE_ROLES = ("birth", "decision", "rehire", "hire", "exit")
FEW_REPEATS = 0.05  # the share of rows that may repeat a spell by mere slips
MANY_REPEATS = 0.2  # the share that shows rosters of different days, whatever those days look like
# Names that may be those of a roster's day, if the values bear it out.
ROSTER_DAY = (
    r"^(roster|payroll|head ?count|staff\w*|active|file|cal|calendar|fiscal|plan|school|academic|tax)?"
    r" ?(date|dt|year|yr|fy|cy|quarter|month|period|ye)( end\w*)?( date| dt)?$"
)


class RoleEvidence:
    """One column of a table, as evidence of its role."""

    def __init__(self, table: Table, name: str) -> None:
        self.name, self.table = name, table
        self.words = [name_words(text) for text in (name, table.labels.get(name, "")) if text]

    def is_named(self, pattern: str) -> bool:
        """Whether the words of the name or of its label match a pattern."""
        return any(re.search(pattern, words) for words in self.words)

    @property
    def is_about_something_else(self) -> bool:
        """Whether the name speaks of another person, or of something other than the employment."""
        return self.is_named(ABOUT_SOMETHING_ELSE.pattern)

    def rank(self, role: str, posts_too: bool = False) -> int | None:
        """How surely the name says that the column has a role, from 0; None if it does not."""
        for rank, pattern in enumerate(NAMES[role]):
            for words in self.words:
                is_about_a_post = (
                    rank and role in ("hire", "exit") and not posts_too and OF_A_POST.search(words)
                )
                is_excluded = ABOUT_SOMETHING_ELSE.search(words) or (
                    role in DATE_ROLES and NOT_A_DATE.search(words)
                )
                is_another_decision = role == "decision" and NOT_THE_DECISION.search(words)
                if re.search(pattern, words) and not (is_excluded or is_about_a_post or is_another_decision):
                    return rank
        return None

    @cached_property
    def sample(self) -> pd.Series:
        """Values from the whole length of the file, which may be sorted."""
        texts = self.table.frame[self.name]
        texts = texts[texts != ""]
        return texts.iloc[:: len(texts) // SAMPLE_ROWS + 1]

    @cached_property
    def readings(self) -> np.ndarray:
        """The likeliest reading of each distinct value in the sample."""
        sample = self.sample.reset_index(drop=True).to_frame()
        table = replace(self.table, frame=sample, lines=self.sample.index.to_numpy())
        return date_column(table, self.name).readings.max(axis=1)

    @cached_property
    def holds_dates(self) -> bool:
        """Whether its values are dates. One or two digits are a year only under a name that says so."""
        is_date = (self.readings >= 0) & ((self.readings % 10_000 > 0) | (self.readings > 1_000_000))
        return bool(part_named(self.name) == "year" or is_date.sum() > (self.readings != -1).sum() / 3)

    @property
    def precision(self) -> int:
        """3 for a column of days, 2 for months, 1 for years, and 0 if it holds no dates."""
        dates = self.readings[self.readings >= 0]
        if not (len(dates) and self.holds_dates):
            return 0
        return 3 if (dates % 100 > 0).mean() > 0.5 else 2 if (dates % 10_000).any() else 1

    @property
    def holds_days(self) -> bool:
        """Whether its values are whole dates, and not amounts that could pass for them."""
        return self.precision == 3 and (self.is_named(SAYS_DATE) or not self.sample.str.isdecimal().all())

    @property
    def should_hold_dates(self) -> bool:
        """Whether the name says so and the cells have digits, even if they cannot be read as dates."""
        return self.is_named(SAYS_DATE) and self.sample.str.count(r"\d").ge(4).mean() > 0.5

    @property
    def could_be_dateless_exits(self) -> bool:
        """Whether it could be the exit column of a file in which hardly anybody has left."""
        values = self.sample.unique()
        is_flag = any(folded(text) in YES | NO for text in values)
        return len(values) < 3 and not is_flag and not self.reason_fit(())[1]

    def reason_fit(self, involuntary: tuple[str, ...]) -> tuple[bool, bool]:
        """Whether the column holds a listed reason, and whether most of its values are known reasons."""
        labels = self.table.value_labels.get(self.name, {})
        meanings = {code: labels.get(code, code) for code in self.sample.unique() if not is_no_reason(code)}
        known = [side is not None for side in suggest_for_column(self.words[-1], meanings).values()]
        spellings = {folded(text) for text in (*meanings, *meanings.values())}
        return any(folded(reason) in spellings for reason in involuntary), sum(known) > len(known) / 2


def guess_columns(table: Table, settings: FlowSettings) -> tuple[FlowSettings, list[Notice]]:
    """The settings with every column named ("" for none), and warnings about the guesses. Never fails."""
    found = {role: name for role in ROLES if (name := getattr(settings, f"{role}_column")) is not None}
    found = {role: _own_spelling(table, name) for role, name in found.items()}
    taken = {part for name in found.values() for part in name.split(" + ")}
    free = [RoleEvidence(table, name) for name in table.frame if name not in taken]
    if "snapshot" not in found and (day := _roster_day(table, free, settings)):
        found["snapshot"], free = day, [column for column in free if column.name != day]
    warnings = []
    for role in NAMES:
        if role in found:
            continue
        if (role == "birth" and found.get("age")) or (role == "age" and found["birth"]):
            found[role] = ""
            continue
        best, *rivals = _candidates(role, free, settings) or [""]
        found[role] = best
        if role == "hire" and not found["rehire"] and settings.rehire_column is None:
            found["rehire"] = _later_hire(table, best, rivals)
            rivals = [name for name in rivals if name != found["rehire"]]
            free = [column for column in free if column.name != found["rehire"]]
        used = [*best.split(" + "), *(rivals if role == "decision" else ())]  # no notice is a hire or an exit
        free = [column for column in free if column.name not in used]
        if rivals and role in ("id", "birth", "hire", "exit", "decision", "reason"):
            fact = f"“{best}” was taken as the {role} column, but {quoted(rivals)} could also be."
            remedy = Remedy(f"Set `{role}_column` to confirm or change it.", {f"flow.{role}_column": best})
            warnings.append(Notice("column-guessed", fact, remedy))
    if settings.hire_column is None and not found["hire"] and settings.rehire_column is None:
        found["hire"], found["rehire"] = found["rehire"], ""
    if found["id"] and not (found["hire"] and found["exit"]):
        _dates_of_posts(found, free, settings)
    if not found["birth"] and not found["age"] and settings.birth_column is None:
        found["birth"] = _unreadable("birth", free)
    if settings.decision_column is None and found["exit"] and not found["decision"]:
        found["decision"] = next((one.name for one in free if one.is_named(OF_A_RIF) and one.holds_days), "")
    if settings.decision_column is None and _is_mostly_without_exit(table, found["decision"], found["exit"]):
        found["decision"] = ""
    warnings += _dates_by_their_values(found, free, settings)
    return settings.replace(**{f"{role}_column": name for role, name in found.items()}), warnings


def _roster_day(table: Table, free: list[RoleEvidence], settings: FlowSettings) -> str:
    """The column of a few days or years, on each of which much the same people are listed once; or ""."""
    named = [one for one in free if one.is_named(ROSTER_DAY)]
    if not named or table.stated.face_value or any(one.rank("snapshot") == 0 for one in free):
        return ""
    every = [RoleEvidence(table, name) for name in table.frame]
    person, hire = (next(iter(_candidates(role, every, settings)), "") for role in ("id", "hire"))
    if not (person and hire in table.frame) or table.frame.duplicated([person, hire]).mean() <= FEW_REPEATS:
        return ""
    days = (one.name for one in named if could_date_rosters(table, one.name, person) and one.holds_dates)
    return next(days, "")


def could_date_rosters(table: Table, name: str, id_column: str) -> bool:
    """Whether each value of a column has about as many rows as the others, and an employee once."""
    rows = table.frame[name].value_counts()
    if len(rows) < 2 or "" in rows or rows.min() < max(2, rows.max() / 4):
        return False
    return bool(table.frame.duplicated([id_column, name]).mean() < 0.1)


def _is_mostly_without_exit(table: Table, notices: str, exits: str) -> bool:
    """A date that mostly those who stayed have is a notice of something else, unless they are marked."""
    if not (notices in table.frame and exits in table.frame and RoleEvidence(table, exits).rank("exit") == 0):
        return False
    has_notice = table.frame[notices].str.contains(r"\d") & ~marked_as_kept(table, notices)
    return bool((table.frame[exits][has_notice] == "").mean() > 0.8)


def _own_spelling(table: Table, name: str) -> str:
    try:
        return name and " + ".join(split_names(table, name))
    except InputError:
        return name


def _candidates(role: str, free: list[RoleEvidence], settings: FlowSettings) -> list[str]:
    ranks = {column: rank for column in free if (rank := column.rank(role)) is not None}
    named = sorted(ranks, key=ranks.__getitem__)
    if role == "reason":
        return _reason_candidates(ranks, free, settings.involuntary or ())
    if role == "age":
        exact = [
            column.name for column in named if column.sample.str.fullmatch(r"\d+([.,]\d+)?").mean() > 0.5
        ]
        return exact or [column.name for column in named if column.sample.str.contains(r"\d\d").mean() > 0.5]
    if role == "snapshot":  # a year is surer than a record's date, which may be that of the exit
        named.sort(key=lambda column: part_named(column.name) != "year")
        return [column.name for column in named if column.holds_dates]
    if role == "id":
        return _id_candidates(named)
    if role == "decision":  # a month or a year is too rough to date a pool
        return [one.name for one in named if one.holds_days or (one.should_hold_dates and not one.precision)]
    if role not in DATE_ROLES:
        return [column.name for column in named]
    parts = {part_named(column.name): column for column in reversed(named)}
    dates = [column for column in named if column.holds_dates]
    # A birthday such as “Aug 17” passes for a month and a year, so days go before months.
    whole = [column.name for column in dates if column.precision == 3]
    whole = whole or [column.name for column in dates if column.precision == 2]
    if not whole and {"month", "year"} <= set(parts):
        return [" + ".join(parts[part].name for part in ("month", "day", "year") if part in parts)]
    if whole or dates:
        return whole or [column.name for column in dates]
    if role != "birth" and (unreadable := _unreadable(role, free)):  # for a birth, an age may serve
        return [unreadable]
    # Where nobody has left, or few, the exit column may hold no date at all.
    return [column.name for column in named if role == "exit" and column.could_be_dateless_exits][:1]


def _unreadable(role: str, free: list[RoleEvidence]) -> str:
    """A column so named is taken even if it cannot be read, so that the reading stops with an example."""
    return next((one.name for one in free if one.rank(role) is not None and one.should_hold_dates), "")


def _id_candidates(named: list[RoleEvidence]) -> list[str]:
    """A code that many share, such as a pay group's, gives way to a column that tells more people apart."""
    if len(named) < 2:
        return [column.name for column in named]
    counts = {column.name: column.table.frame[column.name].nunique() for column in named[:9]}
    if not (most := max(counts.values())):  # a table without rows
        return [column.name for column in named]
    best, *rivals = (name for name, count in counts.items() if count > most / 2)
    return [best, *(name for name in rivals if counts[name] != counts[best])]


def _later_hire(table: Table, first: str, rivals: list[str]) -> str:
    """Beside an original hire date, a plain one is that of the latest spell."""
    if first not in table.frame or not RoleEvidence(table, first).is_named(ORIGINAL):
        return ""
    others = (RoleEvidence(table, name) for name in rivals)
    return next((one.name for one in others if one.rank("hire") == 1 and not one.is_named(ADJUSTED)), "")


def _dates_of_posts(found: dict[str, str], free: list[RoleEvidence], settings: FlowSettings) -> None:
    """With a row for each job held, the jobs' starts and ends add up to the employment."""
    posts = {
        role: next(
            (one.name for one in free if one.is_named(A_JOB) and one.rank(role, True) and one.holds_dates), ""
        )
        for role in ("hire", "exit")
    }
    if all(posts.values()) and not found["exit"] and settings.exit_column is None:
        found["exit"] = posts["exit"]
        if not found["hire"] and settings.hire_column is None:
            found["hire"] = posts["hire"]


def _reason_candidates(
    ranks: dict[RoleEvidence, int], free: list[RoleEvidence], listed: tuple[str, ...]
) -> list[str]:
    weakest = len(NAMES["reason"]) - 1
    fits = {
        column: column.reason_fit(listed)
        for column in ranks
        if not column.holds_dates or column.sample.str.len().max() < 5
    }
    if not any(any(fit) for fit in fits.values()) and all(ranks[column] == weakest for column in fits):
        words = tuple(reason for reason in listed if len(reason) > 3)  # any column might hold a short code
        unnamed = {column: column.reason_fit(words) for column in free if column not in ranks}
        fits |= {column: fit for column, fit in unnamed.items() if any(fit)}
    best = sorted(fits, key=lambda column: (not fits[column][0], not fits[column][1], ranks.get(column, 9)))
    rivals = [column for column in best[1:] if fits[column][1] or ranks.get(column, 9) < 3]
    return [column.name for column in best[:1] + rivals]


def _dates_by_their_values(
    found: dict[str, str], free: list[RoleEvidence], settings: FlowSettings
) -> list[Notice]:
    """Births come before hires, and hires before exits, whatever the columns are called."""
    missing = [
        role
        for role in ("birth", "hire", "exit")
        if not found[role] and getattr(settings, f"{role}_column") is None
    ]
    if len(missing) < 3:
        return []
    dates = [column for column in free if column.holds_dates and column.sample.str.len().max() >= 8]
    if len(dates) != 3:
        return []
    latest = latest_year(settings.end, settings.read_on)
    dates.sort(
        key=lambda column: np.median(as_dates(column.readings[column.readings >= 0], latest).astype(int))
    )
    found.update(zip(missing, (column.name for column in dates), strict=True))
    fact = (
        f"From their values alone, {quoted(column.name for column in dates)} were taken as the birth, hire "
        "and exit dates."
    )
    changes = {f"flow.{role}_column": found[role] for role in missing}
    remedy = Remedy("Set `birth_column`, `hire_column` and `exit_column` to confirm.", changes)
    return [Notice("dates-guessed-by-value", fact, remedy)]
