"""Checks the age-band model and the class questions on Case W against other computations, and times them."""

import time
from datetime import date
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.bands.method import BANDS
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.records.source import DataFile
from benchmarks.measuring import DATA, median_seconds, show, sized
from components.pages.bands import page as bands
from components.pages.classwide import page as questions
from components.pages.sensitivity import page as sensitivity
from tests.analytics.methods.bands.oracle import sampled_probabilities

NEW_CEO = date(1991, 10, 16)  # day 862
CASE_W = {
    "flow": {"file": "caseW.txt", "start": date(1989, 6, 7), "end": date(1993, 11, 21)},
    "plaintiffs": [
        {"name": "W1", "date": date(1992, 6, 3), "age": 57},
        {"name": "W2", "date": date(1991, 6, 10), "age": 60},
    ],
    "events": [{"name": "New CEO", "date": NEW_CEO}],
    "questions": {"youngest": 50, "oldest": 59},
    "surface": sized({}, {"period_days": 91, "draws": 500}),
    "bands": sized({}, {"period_days": 91}),
}


def check_bands(study: Study) -> None:
    for jump in (None, 1):
        for held in (False, True):
            result = study.changed({"bands.jump_event": jump, "bands.held": held}).result(BANDS)
            name = f"Bands, {'jump' if jump else 'no jump'}, λ {'held at' if held else 'of mean'} 0.007"
            ours = [each.odds.probability for each in result.plaintiffs if each.odds]
            for each, probability in zip(result.plaintiffs, ours, strict=True):
                show(f"{name}: {each.name}", probability)
            if held:
                gap = np.abs(sampled_probabilities(result, sized(40_000, 200)) - ours).max()
                show(f"{name}: gap to importance sampling", gap, at_most=0.02)
    for each in study.changed({"bands.jump_event": 1, "bands.jump_scale": 0.25}).result(BANDS).plaintiffs:
        show(
            f"Bands, jump with prior standard deviation 0.25: {each.name}",
            each.odds.probability if each.odds else None,
        )


def check_questions(study: Study) -> None:
    for method in ("live", "mcmc"):
        result = study.changed({"surface.method": method}).result(CLASS)
        contrast = result.contrast
        assert contrast
        answers = {"all dates": result.overall.answer, "after the CEO": contrast.after.answer}
        for name, answer in (answers | {"a rise": contrast.change}).items():
            show(f"Ages 50–59, {result.surface.method}: {name}", answer.probability)


def time_pages(study: Study) -> None:
    start = time.perf_counter()
    alternatives = list(study.result(SENSITIVITY).alternatives())
    show("First fit of all the alternatives (s)", time.perf_counter() - start)
    for each in alternatives:
        assert each.result
        for estimate in each.result.plaintiffs:
            show(f"{each.name}: {estimate.name}", estimate.probability)
    for reach in filter(None, study.result(SENSITIVITY).robustness):
        show(f"Lowest across the smoothing range: {reach.estimate.name}", reach.overall.lowest)
        show(f"Highest across the smoothing range: {reach.estimate.name}", reach.overall.highest)
    show("First fit of the bands (ms)", 1000 * median_seconds(lambda: _refit_bands(study)))
    moved = {sensitivity: "surface.roughness", questions: "surface.roughness", bands: "bands.smoothness"}
    for page, setting in moved.items():
        for part, words in ((page.answer, "numbers"), (page.exhibits, "figures")):
            studies = (study.changed({setting: value}) for value in (1.01, 1.02, 1.03, 1.04, 1.05))
            seconds = median_seconds(partial(next, map(part, studies)))
            show(f"{page.PAGE.title} page, {words} for a new prior (ms)", 1000 * seconds)


def _refit_bands(study: Study) -> None:
    study.changed({"bands.jump_scale": 1 + time.perf_counter() % 1}).result(BANDS).summary()


if __name__ == "__main__":
    threadpool_limits(1)
    case_w = Study(Analysis.parse(CASE_W), {"caseW.txt": DataFile.at(DATA / "caseW.txt")}, Engine())
    check_bands(case_w)
    time_pages(case_w)
    check_questions(case_w)
