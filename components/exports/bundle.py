"""Everything that the other side needs to get the same numbers: the settings, the data and the results."""

import json
import re
import zipfile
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
    if report and report != ReportSettings():
        parts["report"] = report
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

    # A name from an upload must be safe to unpack anywhere, and never the name of another file here.
    analysis = Analysis.parse(parts)
    paths = {name: f"data/{number}-{safe_name(name)}" for number, name in enumerate(analysis.file_names, 1)}
    results = study.summary(finished) | {"files": {paths[name]: study.files[name].digest for name in paths}}

    instructions = INSTRUCTIONS.format(case=case, version=VERSION, analysis=ANALYSIS, results=RESULTS)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("README.txt", "\n".join([instructions, *notes]))
        archive.writestr(ANALYSIS, _moved(analysis, paths).to_toml())
        archive.writestr(RESULTS, json.dumps(results, indent=2, allow_nan=False))
        for name, path in paths.items():
            archive.write(study.files[name].path, path)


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
