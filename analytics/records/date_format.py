"""The ways in which `date_format` can say how dates are written."""

import re
from dataclasses import dataclass
from datetime import date

from analytics.records.words import folded

DAY = 86_400


@dataclass(frozen=True)
class EpochCount:
    """Dates kept as so many units since a day."""

    origin: date
    per_day: int = 1


COUNTS = {
    "Excel serial": EpochCount(date(1899, 12, 30)),
    "Excel 1904 serial": EpochCount(date(1904, 1, 1)),
    "SAS days": EpochCount(date(1960, 1, 1)),
    "SAS seconds": EpochCount(date(1960, 1, 1), DAY),
    "Stata days": EpochCount(date(1960, 1, 1)),
    "Stata ms": EpochCount(date(1960, 1, 1), 1000 * DAY),
    "SPSS seconds": EpochCount(date(1582, 10, 14), DAY),
    "epoch days": EpochCount(date(1970, 1, 1)),
    "epoch seconds": EpochCount(date(1970, 1, 1), DAY),
    "epoch ms": EpochCount(date(1970, 1, 1), 1000 * DAY),
}
SYNONYMS = {"unix": "epoch", "milliseconds": "ms", "sas/stata": "sas"}
PERCENT_CODES = {"%Y": "YYYY", "%y": "YY", "%m": "MM", "%d": "DD", "%j": "DDD", "%b": "MMM", "%B": "MMM"}
TOKEN = re.compile(r"YYYY|CCYY|YY|C|MONTH|MON|M{1,4}|D{1,3}|[-/., ]+")
PARTS = {
    "YYYY": "year",
    "CCYY": "year",
    "YY": "year",
    "C": "century",
    "DDD": "day_of_year",
    "D": "day",
    "DD": "day",
}


@dataclass(frozen=True)
class Pattern:
    """Dates written in parts. The groups are among year, century, month, day and day_of_year."""

    regex: re.Pattern[str]
    digits: int  # its length if it is digits alone, which lose their leading zeros as numbers; else 0


def date_format(text: str) -> EpochCount | Pattern:
    """What a format's name or pattern means. Raises a ValueError that lists the choices."""
    name = " ".join(SYNONYMS.get(word, word) for word in folded(re.sub("[-_]", " ", text)).split())
    if count := next((count for known, count in COUNTS.items() if known.lower() == name), None):
        return count
    pattern = re.sub("%.", lambda code: PERCENT_CODES.get(code[0], code[0]), text.strip()).upper()
    pattern = re.sub(r"[ T]*(HH?|%H).*", "", pattern) if ":" in pattern else pattern  # times are dropped
    tokens = TOKEN.findall(pattern)
    parts = [PARTS.get(token, "month") for token in tokens if token.isalpha()]
    others = sorted(part for part in parts if part != "century")
    is_date = others in (["year"], ["month", "year"], ["day", "month", "year"], ["day_of_year", "year"])
    if "".join(tokens) != pattern or not is_date or parts.count("century") > ("YY" in tokens):
        raise ValueError(
            f"“{text}” is not a date format; use a pattern such as DD.MM.YYYY, CYYMMDD or YYYYDDD, or one of "
            + ", ".join(COUNTS)
        )
    is_packed = all(token.isalpha() for token in tokens)
    is_digits = is_packed and not any(map(_is_month_name, tokens))
    regex = "".join(_regex(token, is_digits) for token in tokens)
    return Pattern(
        re.compile(regex), len(pattern) + sum(token in "MD" for token in tokens) if is_digits else 0
    )


def _is_month_name(token: str) -> bool:
    return token.startswith(("MMM", "MON"))


def _regex(token: str, is_digits: bool) -> str:
    if not token.isalpha():
        return "[-/., ]+"
    if _is_month_name(token):
        return r"(?P<month>[^\W\d]+)"
    part = PARTS.get(token, "month")
    most = 2 if part in ("day", "month") else len(token)
    return f"(?P<{part}>[0-9]{{{most if is_digits or part == 'year' else 1},{most}}})"
