"""Whether a run gave the same results as an earlier one, and if not, what differs."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from analytics.case.analysis import SECTIONS, Analysis
from analytics.case.corrections import CORRECTIONS
from analytics.errors import InputError
from analytics.records.words import listed

# Processors and linear-algebra libraries round differently, and a surface is kept in single precision.
RELATIVE_TOLERANCE = 1e-5
ABSOLUTE_TOLERANCE, ON_A_SURFACE = 1e-6, 2e-4
WORDING = re.compile(
    r"(^|\.)((warnings|notes|assumptions)(\.\d+)?|(\w+_)?note|label|statement|sentence|allowed_for)$"
)
SURFACE_SECTIONS = ("surface.", "chance.", "sensitivity.", "questions.", "findings.")


@dataclass(frozen=True)
class Verification:
    """How a fresh run compares with stored results."""

    numbers: int  # how many were compared
    differences: tuple[str, ...]
    notes: tuple[str, ...]


def load_results(path: Path) -> dict[str, Any]:
    """The stored JSON results of an earlier run. A file that holds none is an error."""
    try:
        results = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from None
    if not (isinstance(results, dict) and results.keys() & SECTIONS.keys()):
        raise InputError(f"{path} holds no results of `primafacie run --json`.")
    return results


def day_read(stored: dict[str, Any]) -> date | None:
    """The day as of which the stored results' flow data were read, if they say."""
    try:
        return date.fromisoformat(stored["flow"]["read_on"])
    except (KeyError, TypeError, ValueError):
        return None


def verify(stored: dict[str, Any], fresh: dict[str, Any], analysis: Analysis | None = None) -> Verification:
    """The stored values that are not there again, and any correction since that could be the cause.

    A later version may add values and reword its warnings, so neither is a difference.
    """
    version, is_other_version = stored.get("version"), stored.get("version") != fresh["version"]
    expected = {name: value for name, value in stored.items() if name not in ("format", "version")}
    pairs = [
        pair for pair in _pairs("", expected, fresh) if not (is_other_version and WORDING.search(pair[0]))
    ]
    differing = [(path, was, now) for path, was, now in pairs if not _agree(path, was, now)]
    notes = [
        f"[{name}] has no stored result to compare."
        for name in SECTIONS
        if name in fresh.keys() - stored and name != "comparison"
    ]
    if is_other_version:
        notes.append(
            f"The stored results are from version {version}; this is {fresh['version']}. The wording of "
            "warnings, notes and labels is not compared."
        )
        sections = {path.partition(".")[0] for path, _, _ in differing}
        if "files" not in sections:  # other data explain any difference
            notes += _corrections_since(version, sections, _as_read(analysis or Analysis(), fresh))
    differences = tuple(f"{path}: stored {_text(was)}, now {_text(now)}" for path, was, now in differing)
    return Verification(sum(_is_number(was) for _, was, _ in pairs), differences, tuple(notes))


def _as_read(analysis: Analysis, fresh: dict[str, Any]) -> Analysis:
    """The analysis with the decision column that was found, so that none is blamed where there is none."""
    return analysis.changed(
        {"flow.decision_column": fresh.get("flow", {}).get("columns", {}).get("decision", "")}
    )


def _corrections_since(version: object, differing: set[str], analysis: Analysis) -> Iterator[str]:
    for each in CORRECTIONS:
        touched = [
            f"[{name}]" for name in each.sections if name in differing and each.could_affect(analysis, name)
        ]
        if touched and each.came_after(version):
            yield (
                f"Version {each.version} corrected a fault that can explain the differences in "
                f"{listed(touched)}: {each.fault}. To reproduce the stored numbers, run version {version}."
            )


MISSING = object()


def _pairs(path: str, stored: Any, fresh: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for name, value in stored.items():
            yield from _pairs(f"{path}.{name}".removeprefix("."), value, fresh.get(name, MISSING))
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for position, (was, now) in enumerate(zip(stored, fresh, strict=True)):
            yield from _pairs(f"{path}.{position}", was, now)
    else:
        yield path, stored, fresh


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _agree(path: str, stored: Any, fresh: Any) -> bool:
    if _is_number(stored) and _is_number(fresh) and float in (type(stored), type(fresh)):
        allowed = ON_A_SURFACE if path.startswith(SURFACE_SECTIONS) else ABSOLUTE_TOLERANCE
        return math.isclose(stored, fresh, rel_tol=RELATIVE_TOLERANCE, abs_tol=allowed)
    return stored == fresh


def _text(value: Any) -> str:
    if value is MISSING:
        return "missing"
    return f"{len(value)} items" if isinstance(value, list | dict) else json.dumps(value, ensure_ascii=False)
