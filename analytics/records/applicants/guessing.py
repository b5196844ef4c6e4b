"""Guesses at what a log's columns and values mean. They go by wording, and are shown to be confirmed."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.records.applicants.settings import MOST_STAGES, ROLES, ApplicantSettings
from analytics.records.columns.names import APPLIED
from analytics.records.table import Table
from analytics.records.values.dates import DateColumn, split_names
from analytics.records.values.numbers import possible_numbers
from analytics.records.words import NO_VALUE, folded, name_words

SAMPLE_ROWS = 2_000
MOST_DISPOSITIONS = 200
NUMBER = r" ?(id|no|nr|nbr|num|number|code|key)\b"
APPLICANT = r"\b(applicant|candidate|cand)"
APPLICATION_NUMBER = r"\bapplication" + NUMBER
# For each role, the likeliest names first.
NAMES = {
    "id": (
        APPLICANT + NUMBER,
        r"\b(person|employee|emp)" + NUMBER,
        r"^(id|applicant|candidate)$|\bssn\b",
        APPLICATION_NUMBER,
    ),
    "requisition": (
        rf"\b(requisition|req|posting|vacancy|opening|job req\w*){NUMBER}",
        r"^(job )?(requisition|req|posting|vacancy|opening)$",
    ),
    "date": (r"\b(applied|appl|app|application|submitted|submission|received)\b", r"\b(date|dt)\b"),
    "birth": (r"birth|\bdob\b|\bborn\b",),
    "age": (r"\bage\b",),
    "stage": (r"\b(last|furthest|highest|final) (stage|step)", r"\b(stage|step|phase)\b"),
    "disposition": (
        r"disposition",
        r"outcome|result|decision|\bstatus\b|reason",
        r"^(was |is )?(hired?|offer(ed)?|selected)( flag| y n| made)?$",
    ),
}
NUMBER_CHOSEN = r"\b(hired|hires|offers|offered|admitted|selected|selections)\b"
NOT_A_COUNT, FIRST_YEAR = r"\b(date|dt|on|at|year|age|prior|previous\w*|times)\b", 1900
NOT_OF_THE_PROCESS = r"veteran|marital|disab|citizen|visa|manager|recruiter|salary|pay\b"
# The usual stages, in their usual order.
LADDER = (
    r"appl|\bnew\b(?! hire)|submit|receiv",
    r"review|minimum|qualif|eligib",
    r"screen|phone",
    r"test|assess|exam",
    r"shortlist|refer(red|ral)\b",
    r"interview|on ?site|panel",
    r"final|reference|pre offer",
    r"(?<!pre )offer|^selected",
    r"hire|start|onboard|accept|background|drug",
)
OFFER = 7  # its place in LADDER
WITHDREW = (
    r"withdr[ae]w|no show|not interested|no longer interested|(another|other) (job|offer|position)"
    r"|(no|did not|failed to) (respon|appear|attend|show)|unable to (reach|contact)|declined (to )?interview"
)
REFUSED = r"\b(not?|non)\b|reject|fail|unsuccessful|unqualified|rescind|\bother\b|\banother\b"
DECLINED_OFFER = (
    r"(candidate |applicant )?(offer (declined|refused|not accepted)|(declined|refused) (the )?offer)\b"
    r"|(offer rejected( by (candidate|applicant))?|rejected offer)$"
)
NO_OFFER_OF_THEIRS = r"(more|better) qualified|^(position|job|req\w*) filled|\b(before|prior to|pre) offer"
FAILED = frozenset(("fail", "failed"))
YES = frozenset(("y", "yes", "1", "1.0", "true", "t", "x", "pass", "passed", "complete", "completed"))
NO = NO_VALUE | {"n", "no", "0", "0.0", "false", "f"} | FAILED


def is_log(table: Table) -> bool:
    """Whether a table's columns are those of applications, and say how far each got."""
    names = [name_words(name) for name in table.frame]
    if not any(re.search(APPLICANT + r"|requisition|\breq\b|\bappl(ied|ication)\b", name) for name in names):
        return False
    if any(re.search(r"\bterm|separat|\bexit", name) for name in names) or numbers_applying(table):
        return False
    read = guess_columns(table, ApplicantSettings())
    return bool(read.stage_column or read.stage_columns or read.disposition_column or read.requisition_column)


def numbers_applying(table: Table) -> str:
    """The column of how many applied, in a table of numbers alone; "" where a row is an application."""
    sample = table.frame.head(SAMPLE_ROWS)
    if _named(list(sample), NAMES["id"]):
        return ""

    def most_in(name: str) -> float:
        """The largest number, in a column of numbers whose name does not speak of dates."""
        numbers = possible_numbers(sample[name][sample[name] != ""])
        if re.search(NOT_A_COUNT, name_words(name)) or 2 * np.isfinite(numbers).sum() <= len(numbers):
            return np.nan
        return float(np.nanmax(numbers))

    most_chosen = max(filter(np.isfinite, map(most_in, _named(list(sample), [NUMBER_CHOSEN]))), default=None)
    if most_chosen is None:
        return ""
    # Beside a mark of 0 or 1 for an offer, a large number is a year or a date.
    most = np.inf if most_chosen > 1 else FIRST_YEAR
    return next((name for name in _named(list(sample), [APPLIED]) if 1 < most_in(name) < most), "")


def guess_columns(table: Table, settings: ApplicantSettings) -> ApplicantSettings:
    """The settings with a column, or "", for every role, in the file's own spelling."""
    sample = table.frame.iloc[:: len(table.frame) // SAMPLE_ROWS + 1]
    found = {role: " + ".join(split_names(table, name)) for role in ROLES if (name := settings.column(role))}
    if settings.disposition_column is None and (rule := settings.withdrawn or settings.chosen):
        found["disposition"] = table.name(next(iter(rule)))

    def are_dates(name: str) -> bool:
        return bool(_is_date(sample[name]).mean() > 0.8)

    def is_coded(name: str) -> bool:
        return sample[name].nunique() <= MOST_DISPOSITIONS and not _is_date(sample[name]).mean() > 0.5

    ladder = settings.stage_columns
    fits: dict[str, Callable[[str], bool]] = {
        "birth": lambda name: bool(_is_date(sample[name]).any()),
        "date": are_dates,
        "stage": lambda name: is_coded(name) and not (ladder or settings.chosen),
        "disposition": is_coded,
    }
    for role in ("id", "requisition", "birth", "age", "date", "stage", "disposition"):
        if role == "disposition" and ladder is None:
            is_told = found.get("stage") or settings.chosen
            ladder = (
                () if is_told else _stage_columns(sample.drop(columns=[*found.values()], errors="ignore"))
            )
        if getattr(settings, f"{role}_column") is None and role not in found:
            free = [name for name in sample if name not in (*found.values(), *(ladder or ()))]
            found[role] = next(filter(fits.get(role, bool), _named(free, NAMES[role])), "")
    columns = {f"{role}_column": found.get(role, "") for role in ROLES}
    return settings.replace(**columns, stage_columns=[table.name(name) for name in ladder or ()])


def application_column(table: Table, settings: ApplicantSettings) -> str:
    """The column that tells one person's applications apart; "" if there is none."""
    return settings.requisition_column or next(iter(_named(list(table.frame), [APPLICATION_NUMBER])), "")


def hired(table: Table, is_offer: Mask) -> Mask:
    """The rows with a yes or a date in a column of hires. It is of this job only if most had its offer."""
    for name in _named(list(table.frame), [r"^(date )?(of )?hired?( date| dt| on)?$"]):
        yes = says_yes(table.column(name))[0].to_numpy()
        if 2 * (yes & is_offer).sum() > yes.sum():
            return yes
    return np.zeros_like(is_offer)


def _named(names: list[str], patterns: Iterable[str]) -> list[str]:
    words = {name: name_words(name) for name in names}
    usable = [name for name in names if not re.search(NOT_OF_THE_PROCESS, words[name])]
    return [name for pattern in patterns for name in usable if re.search(pattern, words[name])]


def _is_date(texts: pd.Series) -> pd.Series:
    column = DateColumn.of(texts, texts.index.to_numpy())
    return pd.Series((column.readings.max(axis=1) > 0)[column.codes], texts.index) & (texts.str.len() > 3)


def says_yes(texts: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The cells that hold a yes or a date, and those that hold neither that nor a no."""
    codes, distinct = pd.factorize(texts)
    keys = pd.Series([folded(text) for text in distinct], dtype="str")
    yes = keys.isin(YES) | _is_date(keys)
    return yes.iloc[codes], (~yes & ~keys.isin(NO)).iloc[codes]


def _stage_columns(sample: pd.DataFrame) -> tuple[str, ...]:
    """Two or more columns of yes and no, or of dates, that are named after stages up to the offer."""
    shares = {}
    for name in _named(list(sample), ["|".join(LADDER[1:])]):
        yes, unclear = says_yes(sample[name])
        if yes.any() and unclear.mean() < 0.2:
            shares[name] = yes.mean()
    ladder = sorted(shares, key=lambda name: (_place(name), -shares[name]))
    ends = [at for at, name in enumerate(ladder) if _place(name) >= OFFER]
    return tuple(ladder[: ends[0] + 1]) if ends and len(ladder) > 1 else ()


def _place(text: str) -> float:
    """Where a stage usually comes. One with an unknown name goes in the middle."""
    words = name_words(text)
    places = [at for at, pattern in enumerate(LADDER) if re.search(pattern, words)]
    if OFFER in places:
        return OFFER
    return max((at for at in places if at < OFFER), default=places[0] if places else 3.5)


def guess_stages(counts: pd.Series) -> tuple[list[str], dict[str, str]]:
    """The stages in order, and the stage that each other value counts as, from the rows of each value."""
    ended = list(filter(says_it_ended, counts.index))
    values = [text for text in counts.index if text not in ended]
    numbers = [re.match(r"\d+", text) for text in values]
    if all(numbers):
        values.sort(key=lambda text: int(re.findall(r"\d+", text)[0]))
    else:
        values.sort(key=lambda text: (_place(text), len(text) if _place(text) == OFFER else -counts[text]))
    last = next((at for at, text in enumerate(values) if _place(text) >= OFFER), len(values) - 1)
    stages = values[: last + 1]
    if not 0 < len(stages) <= MOST_STAGES:
        return [], {}
    return stages, dict.fromkeys(values[last + 1 :], stages[-1]) | dict.fromkeys(ended, stages[0])


def first_stage(counts: pd.Series) -> str | None:
    """The value that stands for having applied and no more, if there is one."""
    return next((text for text in counts.index if _place(text) == 0), None)


def says_it_ended(text: str) -> bool:
    """Whether a value among the stages only says that there was no offer, as “Rejected” does."""
    return bool(re.search(f"{WITHDREW}|{REFUSED}", name_words(text))) and not suggests_offer(text)


def suggests_withdrawal(text: str) -> bool:
    """Whether a disposition's wording says that the applicant left of their own accord, before any offer."""
    words = name_words(text)
    return bool(re.search(WITHDREW, words)) and not re.search(r"(req\w*|position|offer) withdr", words)


def suggests_offer(text: str, column: str = "") -> bool:
    """Whether a disposition's wording says that an offer was made, taken up or not."""
    words = name_words(text)
    if folded(text) in YES:
        return bool(re.search(NAMES["disposition"][-1], name_words(column)))
    if re.match(DECLINED_OFFER, words):
        return True
    is_denied = re.search(f"{REFUSED}|{NO_OFFER_OF_THEIRS}", words)
    return bool(re.search(r"\b(hired?|offer(ed)?|selected)\b", words)) and not is_denied
