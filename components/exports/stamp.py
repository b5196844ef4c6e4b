"""The lines under an exhibit that say exactly what it was made from."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from analytics import VERSION
from analytics.case.analysis import READINGS
from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION, TERMINATION
from analytics.errors import InputError
from components.ui.page import LivePage, ViewPage

ABOUT_TERMINATIONS = ("involuntary", "other_reasons", "decision_column")  # no other outcome turns on them


def page_stamp(page: LivePage, study: Study, case: str) -> list[str]:
    """The lines for any exhibit of a page."""
    if isinstance(page, ViewPage):
        return page.stamp_lines(study)
    return stamp(study, case, page.sections, page.stamp(study))


def stamp(study: Study, case: str, sections: Sequence[str], comparison: str) -> list[str]:
    """The lines for an exhibit that depends on `sections`. `comparison` says who it compares."""
    uses_flow = study.has_flow and any(map(study.uses_flow, sections))
    files: dict[str, str] = {}
    for section in sections:
        with suppress(InputError):
            if source := study.reads(section):
                files |= {name: study.files[name].digest for name in source.file_names}
    lines = [
        f"Case: {case}",
        comparison,
        *(f"Data: {name}, SHA-256 {digest}" for name, digest in files.items()),
    ]
    is_promotion = uses_flow and study.claim.words is PROMOTION
    read_by = (
        ["flow", "promotions"] if is_promotion else [study.analysis.records_section] if uses_flow else []
    )
    others = [name for name in sections if name not in (*READINGS, "promotions")]
    stated = ["columns"] if study.analysis.has("columns") and files else []
    for section in dict.fromkeys([*read_by, *stated, *others]):
        values = chosen_settings(study, section)
        lines.append(f"[{section}] " + "; ".join(f"{name} = {written(v)}" for name, v in values.items()))
    if uses_flow:
        if study.rounds:
            lines.append(f"[[rounds]] {'; '.join(one.in_words for one in study.rounds)}")
        lines += study.dated_flow.assumptions
        if not study.confirmed:
            lines.append("This reading of the data has not been confirmed.")
    return [*lines, f"Prima Facie {VERSION}"]


def brief_stamp(study: Study, case: str, comparison: str) -> str:
    """One line, with the start of each hash, for a slide or a report's exhibit."""
    hashes = ", ".join(file.digest[:12] for file in study.files.values()) or "typed in"
    return f"{comparison} {case} · data {hashes} · settings {settings_digest(study)} · Prima Facie {VERSION}"


def settings_digest(study: Study) -> str:
    """A short hash of the analysis, whatever its report says."""
    given = {part: value for part, value in study.analysis.given().items() if part != "report"}
    if "flow" in given and given["flow"]["read_on"] is None:
        del given["flow"]["read_on"]  # so that a case stored without it keeps the hash on its exhibits
    return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:12]


def chosen_settings(study: Study, section: str) -> dict[str, Any]:
    """Every setting that has a value. The flow data's include what was guessed."""
    settings = (
        study.reading if section == study.analysis.records_section else getattr(study.analysis, section)
    )
    settings = study.analysis.findings.applied_to(settings)
    values = settings.model_dump(mode="json", exclude_none=True, exclude={"file", "files"})
    if section == "flow" and not _leaves_tables_out(study):
        del values["one_table"]
    if section == "flow" and study.claim.words is not TERMINATION:
        values = {name: value for name, value in values.items() if name not in ABOUT_TERMINATIONS}
    return {name: value for name, value in values.items() if value not in ("", [], {})}


def _leaves_tables_out(study: Study) -> bool:
    flow = study.analysis.flow
    return flow.one_table and len(study.contents(flow.replace(one_table=False)).tables) > 1


def written(value: Any) -> str:
    """A setting's value as text: a string as it is, and anything else as JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
