"""The wrong results that a version corrected, so that `--verify` can say why older results now differ."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from analytics.case.analysis import Analysis
from analytics.case.scope import compared
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION


@dataclass(frozen=True)
class Correction:
    """A fault that gave wrong numbers in an earlier version."""

    version: str  # the first with the right numbers
    sections: tuple[str, ...]
    fault: str
    could_affect: Callable[[Analysis, str], bool]  # one of those sections, under an analysis's settings

    def came_after(self, version: object) -> bool:
        """Whether results of that version have the fault."""
        return bool(numbers := _numbers(version)) and numbers < _numbers(self.version)


def _uses_columns(analysis: Analysis, section: str) -> bool:
    comparison = compared(analysis, section)
    return bool(comparison.protected or (section == "curves" and comparison.likeness_in_words))


def _rests_on_a_baseline(analysis: Analysis, section: str) -> bool:
    """Explanations fits a surface only for plaintiffs, and Findings repeats the sections that are there."""
    if section == "findings":
        return any(map(analysis.has, ON_A_BASELINE))
    return section != "explanations" or bool(analysis.plaintiffs)


def _pay_ignored_likeness(analysis: Analysis, section: str) -> bool:
    """Where Pay still ignores it, its numbers stay, but Findings now lists them as another comparison's."""
    of_claim = ("pay", "selection", "curves") if section == "findings" else ("pay",)
    return analysis.has("pay") and any(compared(analysis, one).adjusts for one in of_claim)


ON_A_BASELINE = ("surface", "sensitivity", "questions", "bands", "chance")
FROM_RECORDS = (
    "flow",
    *ON_A_BASELINE,
    "selection",
    "pay",
    "explanations",
    "curves",
    "anticipatory",
    "findings",
)

CORRECTIONS = (
    Correction(
        "0.2.0",
        ("surface", "sensitivity", "questions", "bands"),
        "someone who left shortly before the birthday at an age cut-off was counted as having reached it",
        lambda analysis, section: True,
    ),
    Correction(
        "0.2.0",
        ("selection",),
        "flow data cut by unit ignored time at risk, and took every age on the first day",
        lambda analysis, section: (
            (settings := getattr(analysis, section)).cut == "unit" and settings.needs == "flow"
        ),
    ),
    Correction(
        "0.2.0",
        ("curves", "anticipatory"),
        "a mark for a missing value, such as “N/A”, was counted in the comparison group or as a category",
        _uses_columns,
    ),
    Correction(
        "0.2.0",
        ("flow",),
        "some files were misread: Stata and SAS dates 60 years early, any two dates in a title as the "
        "window, "
        "births in the wrong century, a change of job as an exit, or further exits in a row not at all",
        lambda analysis, section: True,
    ),
    Correction(
        "0.2.0",
        ("surface", "sensitivity", "questions", "bands"),
        "the free baseline had an intercept for each period, which overstated odds ratios, markedly so with "
        "few employees; and these sections did not make people alike as the comparison asked",
        lambda analysis, section: True,
    ),
    Correction(
        "0.2.0",
        ("curves", "anticipatory", "selection", "pay"),
        "untidy columns were misread: two spellings of a value, bands such as “60+”, dates among the "
        "explanations, headings written once, a column of counts, or pay of mixed periods or currencies",
        lambda analysis, section: (
            getattr(analysis, section).needs == "table" or _uses_columns(analysis, section)
        ),
    ),
    Correction(
        "0.3.0",
        (*ON_A_BASELINE, "explanations", "findings"),
        "the free baseline took a whole period's staff as the pool of each termination, so people who had "
        "left days before, or were hired days after, counted as kept",
        _rests_on_a_baseline,
    ),
    Correction(
        "0.3.0",
        FROM_RECORDS,
        "terminations were judged on the day of the exit, even where the file gave the day of the decision",
        lambda analysis, section: bool(analysis.flow.decision_column) and section != "pay",
    ),
    Correction(
        "0.3.0",
        ("sensitivity", "findings"),
        "the stated range of priors, and the checklist's trial of them, left out some that were plotted",
        lambda analysis, section: bool(analysis.plaintiffs) and analysis.has("sensitivity"),
    ),
    Correction(
        "0.3.0",
        ("pay", "findings"),
        "the pay regressions did not make people alike as the comparison asked",
        _pay_ignored_likeness,
    ),
    Correction(
        "0.3.0",
        ("pay", "findings"),
        "part-timers' pro rata pay was compared with full-time pay, though a column gave their FTE or hours",
        lambda analysis, section: analysis.has("pay") and analysis.of(PAY).part_time_pay != "full-time rate",
    ),
    Correction(
        "0.3.0",
        ("curves", "findings"),
        "the curves did not make people alike as the comparison asked, and so gave no finding",
        lambda analysis, section: analysis.has("curves") and compared(analysis, "curves").adjusts,
    ),
    Correction(
        "0.3.0",
        ("explanations", "findings"),
        "Explanations compared everyone in a disclosure, whatever their job title",
        lambda analysis, section: analysis.of(SELECTION).source == "disclosure",
    ),
    Correction(
        "0.3.0",
        FROM_RECORDS,
        "values were taken at face value: codes as amounts, marks for unknown as values, totals as people, "
        "volunteers as selected, people of several races as in none of them, the last year's values as "
        "those of every year, or those who left between two rosters as still employed",
        lambda analysis, section: bool(analysis.file_names) and not analysis.columns.face_value,
    ),
    Correction(
        "0.3.0",
        ("findings",),
        "a finding was given even where notice periods, a closure, an explanation's shape, a record that "
        "follows the outcome or a bunch of other exits could account for it",
        lambda analysis, section: True,
    ),
)


def _numbers(version: object) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", str(version))]
