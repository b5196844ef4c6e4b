"""One simulated workforce, written as a roster and as shuffled, split histories, has the same risk sets."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools

FIRST, DAYS = date(2020, 1, 1), 366


def on(day):
    return FIRST + timedelta(days=int(day) - 1)


def simulated(random, people=50):
    """For each person, a birth and spells of (hire, exit or None, reason, [(day, department), ...])."""
    workforce = {}
    for person in range(101, 101 + people):
        spells, day = [], int(random.integers(-900, 200))
        while day < DAYS and (not spells or random.random() < 0.4):
            end = day + int(random.integers(0, 900))
            moves = sorted({day, *random.integers(day, end + 1, random.integers(4)).tolist()})
            posts = [(move, str(random.choice(["North", "South", "West"]))) for move in moves]
            spells.append(
                (day, end if end < 420 else None, str(random.choice(["Layoff", "Resigned"])), posts)
            )
            day = end + int(random.integers(2, 90))
        workforce[person] = (date(1980, 1, 1) + timedelta(days=int(random.integers(-3000, 1500))), spells)
    return workforce


def as_roster(workforce):
    rows = [
        f"{person},{birth},{on(hire)},{'' if end is None else on(end)},{'' if end is None else reason}\n"
        for person, (birth, spells) in workforce.items()
        for hire, end, reason, _ in spells
    ]
    return "Employee ID,Date of Birth,Hire Date,Termination Date,Termination Reason\n" + "".join(rows)


def as_histories(workforce, random):
    """Exits dated the day after, in a holding unit; ids padded in one file; day-first dates in another."""
    rows = []
    for person, (_, spells) in workforce.items():
        for number, (hire, end, reason, posts) in enumerate(spells):
            for day, unit in posts:
                action = "XFR" if day > hire else "REH" if number else "HIR"
                rows += [(person, day, 0, action, "", "Mistake"), (person, day, 1, "DTA", "", unit)]
            rows += [] if end is None else [(person, end + 1, 0, "TER", reason, "Holding")]
    files = {
        "births.csv": "Emp No,Born\n"
        + "".join(f"{p},{born:%d/%m/%Y}\n" for p, (born, _) in workforce.items())
    }
    for part, some in enumerate(np.array_split(random.permutation(len(rows)), random.integers(1, 4))):
        files[f"jobs{part}.csv"] = "EMPLID,EFFDT,EFFSEQ,ACTION,ACTION_REASON,Dept\n" + "".join(
            f"{person:0{3 + part}},{on(day):%m/%d/%Y},{','.join(map(str, rest))}\n"
            for person, day, *rest in (rows[at] for at in some)
        )
    return {name: files[name] for name in random.permutation(list(files)).tolist()}


def counted_by_hand(workforce):
    """Each day's and department's table, for the days on which someone there was laid off."""
    tables = {}
    for day in range(1, DAYS + 1):
        for birth, spells in workforce.values():
            for hire, end, reason, posts in spells:
                if hire <= day and (end is None or day <= end):
                    unit = [unit for start, unit in posts if start <= day][-1]
                    is_young = (on(day).year - 40, on(day).month, on(day).day) < birth.timetuple()[:3]
                    stays = not (day == end and reason == "Layoff")
                    tables.setdefault((day, f"Dept {unit}"), Counter())[2 * is_young + stays] += 1
    return {key: [cells[at] for at in range(4)] for key, cells in tables.items() if cells[0] or cells[2]}


@pytest.mark.parametrize("seed", range(6))
def test_a_roster_and_its_histories_give_the_same_risk_sets(intake, seed):
    random = np.random.default_rng(seed)
    workforce = simulated(random)
    plain = intake(as_roster(workforce)).flow
    joined = intake(as_histories(workforce, random), exit_dates="day-after").flow
    assert joined.totals == plain.totals and plain.totals["involuntary"] > 5

    ours, theirs = Pools(joined), Pools(plain)
    assert ours.by_date(1, DAYS).counts.tolist() == theirs.by_date(1, DAYS).counts.tolist()

    within = Pools(joined, Comparison(within=("Dept",), tenure_bands=(1,)))
    ends = np.array([91, 182, 274, DAYS])
    assert np.array_equal(within.by_period(ends, [40]), theirs.by_period(ends, [40]))
    tables = within.by_date(1, DAYS)
    keys = zip(tables.day.tolist(), (within.units.names[unit] for unit in tables.unit), strict=True)
    assert dict(zip(keys, tables.counts.tolist(), strict=True)) == counted_by_hand(workforce)

    # Someone who transfers within a period is still one person in it.
    never_rehired = [str(person) for person, (_, spells) in workforce.items() if len(spells) == 1]
    totals = []
    for sets in (within, theirs):
        ids = sets.flow.columns[sets.flow.id_column].str.lstrip("0").isin(never_rehired).to_numpy()
        totals.append(sets.in_period(1, 182, *(group & ids for group in sets.groups.on(1))).sum(axis=0))
    assert totals[0].tolist() == totals[1].tolist()
