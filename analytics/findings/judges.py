"""How each method's result is held to the bar."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from analytics.errors import InputError
from analytics.findings.clustering import despite_repeats
from analytics.findings.headlines import headlines
from analytics.findings.judgement import Judgement, Lean
from analytics.findings.settings import FindingsSettings
from analytics.methods.bands.method import BANDS
from analytics.methods.chance.method import CHANCE, band_shares
from analytics.methods.chance.share import TIE, Chance
from analytics.methods.curves.method import CURVES
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.headline import Headline
from analytics.methods.method import Inputs
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.plaintiffs import PlaintiffTests
from analytics.methods.selection.uninformative import LONE, TOO_FEW, why_fixed
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceEstimate, SurfaceResult
from analytics.methods.timing.method import TIMING

UNTESTED = "The estimate has not been tested against chance."
SMOOTH = "Only the free baseline can be tested against chance."
MISFIT = "The surface does not fit the records at that age or date."
OTHER_LEVEL = "Its interval is at another level than the case's."


def _surface(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    result = study.shown(SURFACE)
    is_free = result.settings.baseline == "free"
    chances = _chances(study, lambda: study.result(CHANCE).plaintiffs) if is_free else ()
    for place, headline in enumerate(headlines(study, SURFACE.section)):
        found = Judgement("surface", place, probability=headline.probability)
        why = _why_unfit(result, result.plaintiffs[place]) or (None if chances else UNTESTED)
        yield found.withheld(why) if why else _by_chance(study, found, chances[place], bar)


def against_chance(study: Inputs, bar: FindingsSettings) -> list[Judgement]:
    """The surface's judgement on each plaintiff whom its replays can judge, however well it fits."""
    if study.settings(SURFACE).baseline != "free":
        return []
    chances = enumerate(_chances(study, lambda: study.result(CHANCE).plaintiffs))
    judged = (
        _by_chance(study, Judgement("surface", n, probability=one.probability), one, bar)
        for n, one in chances
    )
    return [one for one in judged if one.lean]


def _chances(study: Inputs, replayed: Callable[[], tuple[Chance, ...]]) -> tuple[Chance, ...]:
    """One model's replays for each plaintiff; none if they were not asked for or cannot be made."""
    if study.plaintiffs and study.is_set_up(CHANCE.section):
        with suppress(InputError):  # the Chance page says why
            return replayed()
    return ()


def _by_chance(study: Inputs, found: Judgement, chance: Chance, bar: FindingsSettings) -> Judgement:
    if chance.share is None or chance.share_below is None or chance.quick is None:
        return found.withheld(UNTESTED)
    found = found.by_shares(chance.share, chance.share_below, bar.significance)
    share_at_worst = np.mean(chance.quick >= chance.quick.max() - TIE)
    is_fixed = found.lean is Lean.UNCLEAR and 2 * share_at_worst >= bar.significance
    return despite_repeats(study, found.analysis, found.uninformative(TOO_FEW if is_fixed else None))


def _why_unfit(result: SurfaceResult, one: SurfaceEstimate) -> str | None:
    grid = result.grid
    if one.period is None or one.band is None:
        return one.note
    if not (grid.protected[one.band] and grid.at_risk[one.period, one.band]):
        return one.note
    if result.fit.caution_about(one.period, one.band):
        return MISFIT
    return SMOOTH if result.settings.baseline != "free" else None


def _bands(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    result, chances = study.result(BANDS), _chances(study, lambda: band_shares(study, study.engine))
    for place, one in enumerate(result.plaintiffs):
        found = Judgement("bands", place, probability=one.odds.probability if one.odds else None)
        why = one.note if one.odds is None else None if chances else UNTESTED
        yield found.withheld(why) if why else _by_chance(study, found, chances[place], bar)


def _curves(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    result = study.result(CURVES)
    for place, one in enumerate(result.plaintiffs):
        for name, reading in (("hazards", one.hazard_ratio), ("cumulative", one.odds_ratio)):
            found = Judgement(name, place)
            if reading.pointwise is None or reading.note:  # a note warns against the limits
                yield found.withheld(reading.note)
            elif reading.pointwise.level != bar.level:
                yield found.withheld(OTHER_LEVEL)
            else:
                yield found.by_interval(reading.pointwise, result.comparison.words)
    (headline,) = headlines(study, CURVES.section)
    yield _by_regression("cox", headline, study, bar)
    if age := result.regressions.age:
        yield _by_regression("cox_age", result.headline_of(age), study, bar)


def _by_regression(analysis: str, headline: Headline, study: Inputs, bar: FindingsSettings) -> Judgement:
    found = Judgement(analysis).by_headline(headline, bar.significance)
    lone = LONE.format(noun=study.case_comparison.words.noun)
    return found.uninformative(lone if found.lean and headline.compared == 1 else None)


def _selection(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    if study.uses_flow(SELECTION.section) and study.log and study.log.has_only_hires:
        yield Judgement("selection").by_headline(headlines(study, SELECTION.section)[0], bar.significance)
        return
    result = study.result(SELECTION)
    for place, tests in enumerate(result.plaintiffs):
        yield _that_day(tests, place, bar)
        if result.comparison.is_by_age:
            yield _quarters(tests, place, bar)
    (headline,) = headlines(study, SELECTION.section)
    found = Judgement("selection").by_headline(headline, bar.significance)
    yield found.uninformative(result.why_fixed(bar.level))
    if result.disclosure and len(result.strata) > 1 and result.pooled.fisher:
        yield Judgement("pooled", p=result.pooled.fisher.p_two_sided, note="It ignores the job titles.")


def _that_day(tests: PlaintiffTests, place: int, bar: FindingsSettings) -> Judgement:
    found, day = Judgement("day", place), tests.that_day
    if not (day and day.fisher):
        return found.withheld(tests.note or (day.note if day else None))
    found = found.by_test(day.fisher.p_two_sided, day.shortfall > 0, bar.significance)
    return found.uninformative(tests.day_uninformative)


def _quarters(tests: PlaintiffTests, place: int, bar: FindingsSettings) -> Judgement:
    found, rates = Judgement("quarters", place), tests.quarterly
    if not (rates and (test := rates.test)):
        return found.withheld("The quarterly rates never differ." if rates else tests.note)
    is_worse = test.statistic > test.pairs * (test.pairs + 1) / 4
    return found.by_test(test.p_two_sided, is_worse, bar.significance).uninformative(
        why_fixed(test, bar.level)
    )


def _explanations(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    # Without an explanation it would only repeat the stratified test.
    if study.result(EXPLANATIONS).factors or bar.verdict_from == "explanations":
        (headline,) = headlines(study, EXPLANATIONS.section)
        yield _by_regression("explanations", headline, study, bar)


def _pay(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    result = study.result(PAY)
    for place, headline in enumerate(headlines(study, PAY.section)):
        if headline.p is None:
            yield Judgement("pay", place, note=UNTESTED)
            continue
        found = Judgement("pay", place).by_headline(headline, bar.significance)
        yield found.withheld(result.why_no_finding(result.groups[place].column, bar.significance))


def _timing(study: Inputs, bar: FindingsSettings) -> Iterator[Judgement]:
    yield Judgement("timing", note=UNTESTED)  # its intervals are credible ones


JUDGES: dict[str, Callable[[Inputs, FindingsSettings], Iterator[Judgement]]] = {
    SURFACE.section: _surface,
    EXPLANATIONS.section: _explanations,
    BANDS.section: _bands,
    CURVES.section: _curves,
    SELECTION.section: _selection,
    PAY.section: _pay,
    TIMING.section: _timing,
}
