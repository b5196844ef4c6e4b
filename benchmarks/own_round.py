"""How often a plaintiff's disadvantage is called shown, if their own layoff was biased and if it was not."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.engine import Engine
from benchmarks.measuring import sized
from benchmarks.untidy_employers import AUTUMN, SPRING, Workforce, write_case

EMPLOYERS = sized(40, 1)
WINTER = 1000  # the day of a third layoff


def biased_throughout(staff: Workforce) -> None:
    """The plaintiff goes in a small layoff, which two larger ones follow."""
    staff.may_sue = staff.lay_off(SPRING, -3)
    for day in (AUTUMN, WINTER):
        staff.lay_off(day, -2.3)


def biased_later(staff: Workforce) -> None:
    """The same, but the plaintiff's own layoff ignores age."""
    staff.may_sue = staff.lay_off(SPRING, -3 - staff.bias * staff.is_older(SPRING))
    for day in (AUTUMN, WINTER):
        staff.lay_off(day, -2.3)


def outcome(employer: Callable[[Workforce], None], seed: int) -> tuple[bool, bool]:
    """Whether the plaintiff's disadvantage is shown, and whether its evidence is called borrowed."""
    with tempfile.TemporaryDirectory() as folder:
        (found,) = Study.load(write_case(employer, True, seed, Path(folder)), Engine()).plaintiff_findings
    return found.is_shown, found.is_borrowed


if __name__ == "__main__":
    with threadpool_limits(1):
        for each in (biased_throughout, biased_later):
            shown, borrowed = np.sum([outcome(each, seed) for seed in range(EMPLOYERS)], axis=0)
            print(f"{each.__name__}, of {EMPLOYERS}: {shown} shown, {borrowed} borrowed", flush=True)
