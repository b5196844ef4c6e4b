"""The simulated employer, and cuts of it, for the tests of the surface's companions."""

import dataclasses

import numpy as np

from analytics.engine import Engine
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT
from analytics.simulation import simulated_employer

EMPLOYER = simulated_employer()
FLOW, PLAINTIFFS = EMPLOYER.flow, EMPLOYER.plaintiffs()
ENGINE = Engine()


def firing_only(chosen):
    cause = np.where((FLOW.cause == INVOLUNTARY) & ~chosen, OTHER_EXIT, FLOW.cause)
    return dataclasses.replace(FLOW, cause=cause)


def young_gone_after(day):
    """Everybody who would be under 40 after that day leaves by then."""
    young = FLOW.birthday(40) > day
    kept = ~young | (FLOW.hire <= day)
    early = young & (FLOW.exit > day)
    arrays = {name: getattr(FLOW, name) for name in ("person", "birth", "hire", "lines")}
    arrays |= {"exit": np.where(early, day, FLOW.exit), "cause": np.where(early, OTHER_EXIT, FLOW.cause)}
    return dataclasses.replace(FLOW, columns=FLOW.columns[kept], **{k: v[kept] for k, v in arrays.items()})


def warns(result, words):
    return any(words in warning for warning in result.warnings)
