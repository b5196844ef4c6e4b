"""The one glossary. The dashboard explains these terms where they appear, and the report lists them."""

import re
from collections.abc import Iterable, Iterator

GLOSSARY = {
    "as high by chance": (
        "How often an employer that chose by lot, and treated this plaintiff as it did, would show as high a "
        "probability."
    ),
    "comparator": (
        "Someone of the comparison group who was in a plaintiff's pool on the day of the decision, and "
        "fared better."
    ),
    "comparison group": "The people with whom the protected group is compared.",
    "confidence interval": (
        "The range of values that fit the records. Ranges made this way hold the true value in the stated "
        "share of cases. If a ratio's range leaves out 1, the gap is significant."
    ),
    "Cox regression": (
        "A classical method that compares the rates at which two groups were chosen over the whole period."
    ),
    "credible interval": (
        "A range that holds the true value with the stated probability, given the model and prior."
    ),
    "cut-off": "The age from which people count as protected.",
    "exact test": "A test that counts every way in which the same number of people could have been chosen.",
    "expected": (
        "The number that a group would get on average if it were treated like the other, among people who "
        "are alike in the ways that the case names."
    ),
    "explanation": (
        "Something other than the claim that may account for a gap, such as department, rating or tenure."
    ),
    "finding": "Whether a gap is significant, by the analysis that the case names. It is no legal ruling.",
    "flow data": (
        "Records of everyone employed during a stretch of dates, with when each was hired, and when and why "
        "they left."
    ),
    "hazard ratio": "One group's rate of being chosen divided by the other's. 1 is no difference.",
    "MCMC": "A slower, exact way to compute a model, by simulation. It checks the instant approximation.",
    "odds": "The number chosen for each one who was not. With 10 of 50 chosen, the odds are 10 to 40.",
    "odds ratio": "One group's odds divided by the other's. 1 is no difference, and 2 is twice the odds.",
    "opinion of record": "The data and settings that the expert has adopted for the case.",
    "own round": (
        "The decisions within three months of a plaintiff's, about others of their group and, in an age "
        "case, near their age. Where these do not show a disadvantage that the wider analysis finds, its "
        "evidence is borrowed from other people."
    ),
    "p-value": (
        "How often a gap at least this large would arise if the groups were treated alike. It is not the "
        "chance that they were."
    ),
    "prior": (
        "An assumption that the model adds to the records. Here it is how steeply and how smoothly the "
        "odds may change with age and time."
    ),
    "probability of higher odds": (
        "How likely it is that the odds ratio at an age and date, such as a plaintiff's, is above 1, given "
        "the records, the model and the prior. 50% leans neither way."
    ),
    "probability of lower odds": (
        "How likely it is that the odds ratio at an age and date is below 1, given the records, the model "
        "and the prior. It is given where being chosen is good. 50% leans neither way."
    ),
    "protected group": "The people on whose behalf the claim is made.",
    "relative risk": "One group's chance of being chosen divided by the other's. 1 is no difference.",
    "replay": (
        "The same decisions, on the same dates, dealt out by lot among those who could have been chosen."
    ),
    "reverse regression": (
        "Asks whether people with the same pay have the same qualifications. It shows how far poorly "
        "measured qualifications could account for a gap in pay."
    ),
    "shortfall": (
        "How many more of the protected group lost out than would be expected under equal treatment."
    ),
    "signed-rank test": "A test of whether one group's rate was the higher one, period after period.",
    "significant": (
        "Rarer by chance than the case's significance level allows. It says nothing of size or intent, and "
        "“not significant” does not show that there was no difference."
    ),
    "spell": (
        "One unbroken stretch of employment, from a hire to an exit. Someone who was rehired has several."
    ),
    "standard deviation": (
        "The size of gap that chance usually gives. A gap of about two or more is significant at the usual "
        "level."
    ),
    "stratum": "A set of people who are compared only with each other, such as one department on one date.",
    "surface": "The model of how the odds of being chosen vary with age and time.",
    "two-sided": "Counting a gap in either direction as a surprise. It is the more cautious way to test.",
    "unadjusted": (
        "Comparing everybody, without regard to department, rating, tenure or any other explanation."
    ),
    "unit": "A part of the employer within which people are compared, such as a department.",
}
_TERMS = {term.lower(): term for term in GLOSSARY} | {"strata": "stratum", "stratified": "stratum"}
_SPELLINGS = re.compile(
    rf"\b({'|'.join(map(re.escape, sorted(_TERMS, key=len, reverse=True)))})s?\b", re.IGNORECASE | re.ASCII
)


def mentions(text: str) -> Iterator[tuple[str, int, int]]:
    """Each term that a text uses, with where the mention starts and ends."""
    for match in _SPELLINGS.finditer(text):
        before = text[: match.start()].rstrip()
        # A capital in mid-sentence, or an opening quote, marks a name such as a user's column.
        is_name = match[1].istitle() and before[-1:] not in ("", ".", "?", ":")
        if not (is_name or before.endswith("“")):
            yield _TERMS[match[1].lower()], *match.span()


def terms_in(texts: Iterable[str]) -> list[str]:
    """The terms that some texts use, in the glossary's order."""
    used = {term for text in texts for term, _, _ in mentions(text)}
    return [term for term in GLOSSARY if term in used]
