"""The sentences of the Chance page."""

import math

from analytics.claim.outcome import Outcome
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.share import Chance
from analytics.stats.power import ODDS_RATIOS, RELIABLY
from components.ui import wording
from components.ui.page import MethodNote

TERMS = (
    "The replays count only results as high as the real one, so their share is a one-sided p-value. It is "
    "doubled to give the two-sided one. Neither is the chance that there was no discrimination."
)
NOTE = MethodNote(
    "Chance",
    "In a replay, the {outcome.nouns} are drawn again by lot among those who could have been chosen at the "
    "time, in the same unit. The draw follows any explanations, and ignores age. The plaintiff is "
    "{outcome.harmed} in every replay. The real records and the replays go through the same approximation "
    "to the surface. The p-value is the share of them, counting the real records, with a probability at "
    "least as high as the real one.",
    error_rates=(
        "The test by replays was tried at the two-sided 5% level on simulated employers, 400 of each kind. "
        "Where they ignored age, it wrongly found a disadvantage for 2.2% to 3.4% of plaintiffs. With "
        "explanations allowed for, it was 3.3% in firms of 400 and 4.8% in firms of 30.",
        "Other simulated employers doubled the odds of termination from age 50. In firms of 400, the test "
        "found that for 69% of the plaintiffs of those ages. In firms of 30, it did so for "
        "11% to 14%.",
        "Employers with untidy records were simulated too, such as those who give notice or close plants. "
        "The program withholds its finding where it sees that such a flaw could change it. Of 240 employers "
        "that ignored age, it withheld the finding for 130, and wrongly found a difference for 5. Of 240 "
        "that were biased, it withheld the finding for 95, and missed the disadvantage for 9.",
    ),
)


def picking(outcome: Outcome) -> str:
    """The note on the shares that do not hold a plaintiff's own outcome."""
    return (
        "The row for the highest of anyone asks how often chance would give so strong a result to anybody "
        f"at all. In that row and the class's, the plaintiffs' own {outcome.nouns} are also drawn by lot."
    )


def line_up_note(outcome: Outcome) -> str:
    """The note on how to read the line-up's maps."""
    return (
        f"Each map shows the probability of {outcome.worse} odds, with dates across and ages up: orange is "
        "above 50%, blue below. All nine come from the quicker form of the fit."
    )


def how_often(chance: Chance) -> str:
    """The share as a frequency, such as "about 1 time in 5"."""
    assert chance.share is not None
    return wording.frequency(chance.share, chance.replays)


def finding(chance: Chance, outcome: Outcome) -> str:
    """The sentences that give a plaintiff's probability, and say how often chance would show it."""
    if chance.probability is None:
        return f"The surface has no estimate for {chance.name}, so there is nothing to replay."
    printed = wording.probability(chance.probability)
    return (
        f"The probability of {outcome.worse} odds at the age and date of {chance.name} is {printed}. "
        f"{_by_chance(chance, outcome)}"
    )


def _by_chance(chance: Chance, outcome: Outcome) -> str:
    """The sentence that says how often an employer that ignored age would show a plaintiff's probability."""
    harmed = f"let {chance.name} go" if outcome.is_adverse else f"passed over {chance.name}"
    also = f", and also {harmed}," if chance.is_held else ""
    printed = wording.probability(chance.probability)
    as_much = f"{printed} or more" if printed[0].isdigit() else "as much"
    return f"An employer that ignored age{also} would show {as_much} {how_often(chance)}."


def about_highest(result: ChanceResult) -> str:
    """The sentence that says how often chance would show the highest probability of anyone harmed."""
    chance, outcome = result.highest, result.outcome
    if chance.share is None:
        return f"No protected {outcome.person} was {outcome.harmed}, so there is no highest probability."
    return (
        f"The highest probability of any protected {outcome.person} who was {outcome.harmed} is "
        f"{wording.probability(chance.probability)}. An employer that ignored age would show as much for "
        f"somebody {how_often(chance)}."
    )


def about_histogram(chance: Chance, level: float) -> str:
    """The sentences that count the replays at or above the real records, and give the critical count."""
    assert chance.share is not None and chance.quick is not None
    as_high, alpha = round(chance.share * len(chance.quick)) - 1, round(1 - level, 10)
    # The largest count for which (1 + count) / (1 + replays) is under α/2.
    most = math.ceil(round(alpha / 2 * len(chance.quick), 6)) - 2
    return (
        f"{as_high:,} of {chance.replays:,} replays by lot came out at least as high. A disadvantage is "
        f"significant at the {wording.setting_percent(alpha)} level if at most {most:,} do."
    )


def about_quick_fit(chance: Chance) -> str:
    """The note on why the line may stand a little off the printed probability; empty where it does not."""
    assert chance.quick is not None
    quick, full = wording.probability(chance.quick[0]), wording.probability(chance.probability)
    if quick == full:
        return ""
    return (
        "The replays need a quicker form of the fit. The real records go through it too, and there give "
        f"{quick} in place of {full}."
    )


def without_own(result: ChanceResult, place: int) -> str:
    """The sentence that gives a plaintiff's probability without the decision about them."""
    name, probability = result.surface.parties[place].name, result.without_own(place)
    own = f"{name}'s own {result.outcome.noun}" if result.outcome.is_adverse else f"{name} in that pool"
    if probability is None:
        return f"Without {own}, the records give no probability."
    live = " by the live fit" if result.shown.method == "mcmc" else ""
    return f"Without {own}, the probability{live} is {wording.probability(probability)}."


def power(result: ChanceResult, place: int) -> str:
    """The sentences on the smallest odds ratio that a plaintiff's share would reliably have shown."""
    smallest, name = result.smallest_odds_ratio(place), result.surface.parties[place].name
    outcome = result.outcome
    group = f"{outcome.people} aged {result.surface.grid.cutoff} or more"
    test = (
        f"{wording.setting_percent(RELIABLY)} of the time, at the two-sided "
        f"{wording.setting_percent(round(1 - result.settings.level, 10))} level"
    )
    if smallest is None:
        return (
            f"Even if {group} had faced {ODDS_RATIOS[-1] ** outcome.against:g} times the odds throughout, "
            "this test would not "
            f"reliably have shown it for {name} ({test}). So it cannot show that there was no difference."
        )
    return (
        f"Suppose that {group} had faced about {wording.significant(smallest, 2)} times the odds throughout. "
        f"This test would reliably have shown that for {name} ({test}). It could miss a smaller or briefer "
        "difference."
    )


def about_line_up(real: int | None) -> str:
    """The sentence that invites a guess, or gives the place of the real map once it is revealed."""
    if real is None:
        return "One map is of the real records. In the other eight, names were drawn by lot."
    return f"Map {real + 1} is of the real records. In the other eight, names were drawn by lot."
