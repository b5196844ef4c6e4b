"""`primafacie run`: an analysis file's results as text, JSON or a report, and their verification."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from analytics.case.analysis import CASE_WIDE, SECTIONS
from analytics.case.study import Study
from analytics.case.verification import Verification, day_read, load_results, verify
from analytics.engine import Engine, Result
from analytics.errors import InputError
from analytics.progress import reported_to
from analytics.records.words import without_codes

BAR_WIDTH = 30
QUIET_SECONDS = 0.5  # a step that ends sooner shows no progress
MOST_DIFFERENCES_SHOWN = 50


@dataclass(frozen=True)
class Claim:
    """One of a report's claims, with its own file's stored results if they are to be verified."""

    name: str
    study: Study
    stored: dict[str, Any] | None


class TerminalEngine(Engine):
    """Shows progress on standard error, which leaves standard output to the results."""

    def compute(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """The result of a step. On a terminal a slow one has a bar, which is wiped when it ends."""
        if not sys.stderr.isatty():
            return super().compute(step, *arguments)
        bar = ProgressBar("Fitting", QUIET_SECONDS)
        try:
            with reported_to(bar.draw):
                return super().compute(step, *arguments)
        finally:
            bar.wipe()

    def sample(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """The result of a sampling step, whose bar is always shown, and stays."""
        bar = ProgressBar("MCMC")
        with reported_to(bar.draw):
            result = super().compute(step, *arguments)
        if bar.shown:
            print(file=sys.stderr)
        return result


class ProgressBar:
    """One line of standard error, which first appears after some seconds."""

    def __init__(self, label: str, delay: float = 0.0) -> None:
        self.label, self.due = label, time.monotonic() + delay
        self.filled, self.shown = -1, ""

    def draw(self, share_done: float) -> None:
        """Draws the bar again if it has grown."""
        if int(share_done * BAR_WIDTH) > self.filled and time.monotonic() >= self.due:
            self.filled = int(share_done * BAR_WIDTH)
            self.shown = f"{self.label} [{('#' * self.filled).ljust(BAR_WIDTH, '.')}] {share_done:4.0%}"
            print(f"\r{self.shown}", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        """Clears the line, if anything was drawn."""
        if self.shown:
            print(f"\r{' ' * len(self.shown)}\r", end="", file=sys.stderr, flush=True)


def run(
    path: Path,
    as_json: bool,
    report: Path | None,
    list_employees: bool,
    against: Path | None,
    in_full: bool = False,
) -> int:
    """The exit status of running an analysis file: 1 when the results differ from those in `against`."""
    study = Study.load(path, TerminalEngine(), date.today())
    runnable = [section for section in SECTIONS if section not in CASE_WIDE]
    if not any(map(study.analysis.has, runnable)):
        sections = ", ".join(f"[{section}]" for section in runnable)
        raise InputError(f"{path} has no section to run.", f"Add one of {sections}.")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError("--report writes HTML, so the file's name must end in .html.")
    stored = load_results(against) if against else None
    if stored and (read_on := day_read(stored)):
        study = replace(study, today=read_on)
    claims = _claims(study, path, against is not None) if report or against else []
    with threadpool_limits(1):
        results = study.summary()
        if report:  # first, since whoever reads the output may stop early
            _write_report(study, study.analysis.title or path.stem, claims, report, list_employees, in_full)
        if as_json:
            print(json.dumps(results, indent=2, allow_nan=False))
        if not (as_json or report or against):
            _print_pages(study, list_employees)
    if not stored:
        return 0
    output = sys.stderr if as_json else sys.stdout
    statuses = [_verify(verify(stored, results, study.analysis), output)]
    for claim in claims:
        if claim.stored:
            print(f"The claim “{claim.name}”:", file=output)
            with threadpool_limits(1):
                outcome = verify(claim.stored, claim.study.summary(), claim.study.analysis)
            statuses.append(_verify(outcome, output))
    return max(statuses)


def _claims(study: Study, path: Path, with_results: bool) -> list[Claim]:
    """The claims that the file's report names. Another file's results lie beside it."""
    claims = []
    for one in study.analysis.report.claims:
        if not one.file:
            claims.append(Claim(one.name, study, None))
            continue
        file = path.with_name(one.file)
        beside = file.with_name(f"{file.stem}.results.json")
        stored = load_results(beside) if with_results else None
        today = (stored and day_read(stored)) or date.today()
        claims.append(Claim(one.name, Study.load(file, study.engine, today), stored))
    return claims


# The pages are imported only when wanted: they load Dash, which --json has no use for.
def _print_pages(study: Study, list_employees: bool) -> None:
    from components.exports.document import printed
    from components.exports.text_report import as_text
    from components.pages.reported import REPORTED_PAGES
    from components.ui.blocks import Note

    numbers = count(1)
    print(as_text("Comparison", [Note(f"{study.claim.statement}.")]), end="\n\n")
    for page in REPORTED_PAGES:
        if not page.subject or study.analysis.has(page.subject):
            print(
                as_text(page.title_in(study), printed(page.blocks(study), numbers, list_employees)),
                end="\n\n",
            )


def _write_report(
    study: Study, title: str, claims: list[Claim], path: Path, list_employees: bool, in_full: bool
) -> None:
    from components.exports.appendices import SavedScenario
    from components.exports.document import gaps
    from components.exports.html_report import as_html
    from components.pages.report.content.every_page import every_page
    from components.pages.report.content.experts_report import experts_report
    from components.pages.report.content.material import Material

    named = [SavedScenario(one.name, one.study, one.study.analysis.title or title) for one in claims]
    material = Material(study, title, study.analysis.report, list_employees, claims=named)
    document = every_page(material, list(material.pages)) if in_full else experts_report(material)
    content = as_html(document)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {path}", file=sys.stderr)
    if left := len(gaps(document)):
        print(f"It is a draft. Highlighted places to write or review: {left}.", file=sys.stderr)
    if any(one.surface_method == "live" for one in material.each_claim):
        print('It rests on the live fit. For MCMC, set method = "mcmc" in [surface].', file=sys.stderr)


def _verify(outcome: Verification, output: Any) -> int:
    differences = outcome.differences
    lines = [*outcome.notes, *differences[:MOST_DIFFERENCES_SHOWN]]
    if differences:
        lines.append(f"NOT REPRODUCED: {len(differences):,} of the stored values differ.")
    else:
        lines.append(f"Reproduced: the data's hashes and all {outcome.numbers:,} stored numbers match.")
    print(without_codes("\n".join(lines)), file=output)
    return 1 if differences else 0
