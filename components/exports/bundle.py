"""Everything that the other side needs to get the same numbers: the settings, the data and the results."""

import json
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

from analytics import VERSION
from analytics.case.analysis import SECTIONS, Analysis
from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.compare.outside import ANALYSIS, RESULTS
from analytics.errors import InputError
from analytics.methods.surface.method import SURFACE
from cache.engine import NotReady
from components.exports.appendices import SavedScenario

INSTRUCTIONS = """{case}

Made with Prima Facie {version}. This folder holds confidential personnel records.

To check the numbers, install Prima Facie and run, in this folder:

    primafacie run {analysis} --verify

It computes everything again, and says that the results match {results} or names each value
that differs. To get the report, with --full for every page:

    primafacie run {analysis} --report report.html
"""


def write_bundle(study: Study, case: str, target: IO[bytes], report: ReportSettings | None = None) -> None:
    """Writes to `target` a ZIP file of the analysis, its data and results, and how to check them."""
    write_claims([SavedScenario("", study, case)], target, report)


def write_claims(claims: Sequence[SavedScenario], target: IO[bytes], report: ReportSettings | None) -> None:
    """The same for a report's claims. The first one's file holds the report, and names the others."""
    files = [ANALYSIS, *(f"claim-{number}.toml" for number in range(2, len(claims) + 1))]
    named = [
        {"name": one.name, "file": "" if file == ANALYSIS else file}
        for one, file in zip(claims, files, strict=True)
        if one.name
    ]
    report = report or ReportSettings()
    report = report.replace(claims=named, default_claim=report.claim_meant() if named else "")
    lines = [INSTRUCTIONS.format(case=claims[0].case, version=VERSION, analysis=ANALYSIS, results=RESULTS)]
    stored: dict[tuple[str, str], str] = {}  # each file's path, by its name and hash: claims share them
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for claim, file in zip(claims, files, strict=True):
            study, parts, finished, notes = _worked_out(claim.study, claim.case)
            if file == ANALYSIS and report != ReportSettings():
                parts["report"] = report
            analysis, paths = Analysis.parse(parts), {}
            for name in analysis.file_names:
                key = name, study.files[name].digest
                if key not in stored:
                    # An upload's name must be safe to unpack anywhere, and never that of another file here.
                    stored[key] = f"data/{len(stored) + 1}-{safe_name(name)}"
                    archive.write(study.files[name].path, stored[key])
                paths[name] = stored[key]
            results = study.summary(finished) | {
                "files": {paths[name]: study.files[name].digest for name in paths}
            }
            archive.writestr(file, _moved(analysis, paths).to_toml())
            stem = file.removesuffix(".toml")
            archive.writestr(f"{stem}.results.json", json.dumps(results, indent=2, allow_nan=False))
            lines += [f"{file} is the claim “{claim.name}”.", *notes] if claim.name else notes
        archive.writestr("README.txt", "\n".join(lines).rstrip() + "\n")


def _worked_out(study: Study, case: str) -> tuple[Study, dict[str, Any], list[str], list[str]]:
    """The study as it is shown, its analysis's parts, the sections with results, and notes on the others."""
    if study.has_flow:
        study.flow  # noqa: B018  Refuses a reading that nobody has confirmed.
        with suppress(InputError):  # as on the page, a run that was never finished gives way to the live fit
            study = study.changed({"surface.method": study.shown(SURFACE).method})
    values = study.analysis.model_dump(mode="json")
    if study.has_flow and not study.is_about_hiring:
        values["flow"]["read_on"] = study.intake.settings.read_on
    parts: dict[str, Any] = {
        "title": case[:200],
        "plaintiffs": values["plaintiffs"],
        "events": values["events"],
    }
    if study.rounds:
        parts["rounds"] = values["rounds"]
    finished, notes = [], []
    for section in filter(study.is_set_up, SECTIONS):
        try:
            study.section_summary(section)
            finished.append(section)
        except NotReady:
            notes.append(f"[{section}] has no stored result, because its run had not been finished.")
        except InputError as error:
            notes.append(f"[{section}] is left out. {error}")
            continue
        parts[section] = values[section]
    return study, parts, finished, notes


def _moved(analysis: Analysis, paths: dict[str, str]) -> Analysis:
    """The files get new paths. Their tables keep their names, which settings and results quote."""
    parts = analysis.given()
    for section in parts.keys() & analysis.sources.keys():
        if name := parts[section]["file"]:
            parts[section]["file"] = paths[name]
        if names := parts[section].get("files"):
            parts[section]["files"] = [paths[name] for name in names]
    return Analysis.parse(parts | {"known_as": {path: name for name, path in paths.items()}})


def safe_name(text: str) -> str:
    """The text as a file name of at most 80 ASCII letters, digits, dots and dashes."""
    return re.sub(r"[^A-Za-z0-9.]+", "-", text).strip("-.")[:80] or "file"
