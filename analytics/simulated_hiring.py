"""A simulated applicant log whose truth is known, for the demo, the tests and the benchmarks."""

import numpy as np
import pandas as pd
from scipy.special import expit

STAGES = ("Application", "Screen", "Interview", "Offer")
RACES = {"White": 0.55, "Black": 0.25, "Hispanic": 0.12, "Asian": 0.06, "Declined to say": 0.02}
FIRST_DAY = np.datetime64("2021-01-04")
PASSING = (0.0, -0.2, -0.7)  # the log odds of going on from each stage, at five years of experience
WITHDRAWING = 0.04  # at each stage


def simulated_log(
    applications: int,
    requisitions: int,
    seed: int,
    race_effect: float = 0.0,
    regulars: int = 0,
    unrecorded_merit: float = 0.0,
) -> pd.DataFrame:
    """A row for each application. Experience helps at every stage, and age plays no part.

    `race_effect` lowers Black applicants' log odds at the interview alone. So many `regulars` make half of
    the applications. `unrecorded_merit` is the spread, in log odds, of what the log does not say of a person.
    """
    random = np.random.default_rng(seed)
    person = np.arange(applications)
    if regulars:
        person[: applications // 2] %= regulars
    requisition = random.integers(requisitions, size=applications)
    race = random.choice(list(RACES), applications, p=list(RACES.values()))[person]
    experience = random.poisson(5, applications)[person]
    merit = 0.12 * (experience - 5) + unrecorded_merit * random.normal(size=applications)[person]
    opened, ease = random.integers(700, size=requisitions), random.normal(0, 0.3, requisitions)
    applied = FIRST_DAY + opened[requisition] + random.integers(30, size=applications)
    born = FIRST_DAY - random.integers(22 * 365, 62 * 365, applications)[person]

    reached, withdrew = np.zeros(applications, np.int64), np.zeros(applications, bool)
    for stage, log_odds in enumerate(PASSING):
        bias = race_effect * (race == "Black") if STAGES[stage] == "Interview" else 0
        withdrew |= (reached == stage) & (random.random(applications) < WITHDRAWING)
        passes = random.random(applications) < expit(log_odds + merit + ease[requisition] - bias)
        reached += (reached == stage) & ~withdrew & passes
    log = pd.DataFrame(
        {
            "Applicant ID": "A" + pd.Series(10_000 + person).astype(str),
            "Requisition": "R-" + pd.Series(101 + requisition).astype(str),
            "Applied": applied.astype(str),
            "Date of Birth": born.astype(str),
            "Race": race,
            "Experience": experience,
            "Last Stage": np.take(STAGES, reached),
            "Disposition": np.select(
                [withdrew, reached == len(PASSING)], ["Withdrew", "Hired"], "Not selected"
            ),
        }
    )
    return log.drop_duplicates(["Applicant ID", "Requisition"], ignore_index=True)
