"""Each plaintiff's own round: what it shows by itself, who was in the pool, and who came after."""

from functools import partial

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.findings.comparators import SERVICE, Comparators, Newcomers, comparators_of
from analytics.findings.flaws.mending import is_withheld
from analytics.findings.judgement import LABELS
from analytics.findings.own_round import PlaintiffFinding
from analytics.methods.surface.method import SURFACE
from analytics.records.words import mid_sentence
from components.pages.findings import flaws
from components.pages.findings.verdicts import SHOWN
from components.ui import wording
from components.ui.blocks import Block, Details, Heading, Link, Listing, Note, Phrase, Prompt, Text, attempt
from components.ui.finding import NONE

LISTED_AT_ONCE = 10  # plaintiffs, each of whom has two long tables


def columns(study: Study) -> dict[str, list[Phrase]]:
    """What the plaintiffs' table says of their own rounds; nothing where no pool is known."""
    found = study.plaintiff_findings
    if all(one.test.comparators is None and one.own.lean is None for one in found):
        return {}
    return {
        "Own round": list(map(_in_brief, found)),
        "Comparators": [_link(study, one, place) for place, one in enumerate(found)],
    }


def legend(study: Study) -> str:
    """What the column of own rounds means, for a reader who cannot follow its links."""
    meanings = {
        "Shown": "“Shown” means that these too show a significant disadvantage.",
        "Evidence borrowed": "“Evidence borrowed” means that only the wider pattern shows a disadvantage.",
    }
    said = set(map(_in_brief, study.plaintiff_findings))
    opening = "“Own round” tests only the decisions near the plaintiff's own."
    return " ".join([opening, *(meanings[word] for word in meanings if word in said)])


def _in_brief(finding: PlaintiffFinding) -> str:
    if finding.is_shown:
        return "Shown"
    if finding.is_borrowed:
        return "Evidence borrowed"
    if is_withheld(finding.own.note):
        return flaws.in_brief(finding.own.note)
    return LABELS[finding.own.lean] if finding.own.lean else "Untested"


def _link(study: Study, finding: PlaintiffFinding, place: int) -> Phrase:
    if (count := finding.test.comparators) is None:
        return NONE
    changes = {} if place in _listed(study) else {"surface.plaintiff": place + 1}
    return Link(wording.count(count), "findings", changes, f"comparators-{place + 1}")


def _listed(study: Study) -> range:
    """The plaintiffs whose comparators are listed: the batch that holds the chosen one."""
    chosen = min(study.settings(SURFACE).plaintiff, len(study.plaintiffs)) - 1
    first = chosen // LISTED_AT_ONCE * LISTED_AT_ONCE
    return range(first, min(first + LISTED_AT_ONCE, len(study.plaintiffs)))


def folded(study: Study) -> list[Block]:
    """A fold with each plaintiff's own test in words, and the lists of their comparators."""
    if not (study.plaintiffs and columns(study)):
        return []
    blocks: list[Block] = []
    for place, finding in enumerate(study.plaintiff_findings):
        blocks += [Heading(finding.name), Text(_own_test(study, finding))]
        if place in _listed(study):
            blocks += attempt(partial(_lists, study, place), activity="Listing the comparators")
    if len(study.plaintiffs) > LISTED_AT_ONCE:
        others = Prompt(" For another's, follow the link in their row.")
        blocks.append(Note([f"Comparators are listed for {LISTED_AT_ONCE} plaintiffs at a time.", others]))
    return [Details("Comparators, and each plaintiff's own round", blocks)]


def _own_test(study: Study, finding: PlaintiffFinding) -> list[str]:
    """Whether the plaintiff's own round and age show a disadvantage, with the counts."""
    test, own, claim = finding.test, finding.own, study.claim
    subject = f"The decisions near {finding.name}'s own date{' and age' if claim.is_by_age else ''}"
    borrowed = []
    if finding.is_borrowed:
        borrowed = [f" The evidence for {finding.name} is borrowed from the wider pattern."]
    if is_withheld(own.note):
        return [f"There is no finding on {mid_sentence(subject)}. ", own.note or ""]
    if not (own.lean and test.dates):
        return [f"{subject} cannot be tested. ", own.note or "", *borrowed]
    reference, protected = claim.names()
    who = f"{claim.words.people} aged {test.ages[0]} to {test.ages[1]}" if test.ages else protected.phrase
    first, last = map(wording.day, test.dates)
    units = f" in the same {wording.listed(claim.within)}" if claim.within else ""
    counts = (
        f"{'In applications from' if study.is_about_hiring else 'From'} {first} to {last}, "
        "leaving the plaintiff out, there "
        f"{'was' if test.headline.observed == 1 else 'were'} "
        f"{wording.counted(test.headline.observed or 0, claim.words.noun)} among {who}. If they were treated "
        f"like {reference.phrase}{units}, {wording.number(test.headline.expected, 1)} would be expected "
        f"({wording.p_equals(own.p)})."
    )
    ignored = claim.keeping(["adjust_for", "tenure_bands"]).likeness_in_brief
    caveat = [f" This test does not allow for {ignored}."] if ignored else []
    return [f"{subject} show {SHOWN[own.lean]}. {counts}", *caveat, *borrowed]


def _lists(study: Study, place: int) -> list[Block]:
    name = study.plaintiffs[place].name
    try:
        found = comparators_of(study, place)
    except InputError as error:
        return [Text([f"{name}'s comparators cannot be listed. ", error.notice])]
    blocks: list[Block] = [
        Text(_pool(study, name, found)),
        Listing(
            f"comparators-{place + 1}",
            f"{name}'s pool" + ("" if study.is_about_hiring else f" on {wording.day(found.date)}"),
            found.frame,
            _about(study, found),
        ),
    ]
    if newcomers := found.newcomers:
        blocks.append(Text(_came_after(study, name, found, newcomers)))
        if len(newcomers.frame):
            title, note = f"Who came after the decision about {name}", "Ages and values are those on arrival."
            blocks.append(Listing(f"newcomers-{place + 1}", title, newcomers.frame, note))
    return blocks


def _pool(study: Study, name: str, found: Comparators) -> str:
    outcome = study.claim.words
    others = wording.counted(found.others, f"other {outcome.person}")
    chosen = (
        f"{wording.counted(found.chosen, 'was', 'were') if found.chosen else 'none was'} {outcome.chosen}"
    )
    better = outcome.passed_over if outcome.is_adverse else outcome.chosen
    when = "" if study.is_about_hiring else f"On {wording.day(found.date)}, "
    return (
        f"{when}{name}'s pool held {others}, of whom {chosen}. The comparators are "
        f"the {found.reference_group} who were {better}: {wording.count(found.comparators)} in all."
    )


def _about(study: Study, found: Comparators) -> str:
    if found.ordered_by:
        order = f"The most alike in {wording.listed(map(_in_a_sentence, found.ordered_by))} come first."
    else:
        order = "They are in the order of the records."
    if not found.is_identified:
        order += " No single record is known to be the plaintiff's, so they may be among them."
    values = f"Ages and values are those {'on applying' if study.is_about_hiring else 'of that day'}"
    if found.undated:
        values += f", but the records give only one value of {wording.listed(found.undated)} for each person"
    return f"{order} {values}."


def _in_a_sentence(column: str) -> str:
    return mid_sentence(column) if column == SERVICE else column


def _came_after(study: Study, name: str, found: Comparators, newcomers: Newcomers) -> str:
    within, count = wording.listed(study.claim.within), len(newcomers.frame)
    when = f"In the year after the decision about {name}"
    if newcomers.is_cut_short:
        when = f"From the decision about {name} until the records end on {wording.day(newcomers.until)}"
    who = wording.counted(count, "person was", "people were") if count else "nobody was"
    how = "hired or moved" if newcomers.sees_moves else "hired"
    where = f" into the same {within}" if within else ""
    sentence = f"{when}, {who} {how}{where}."
    if count:
        among = wording.counted(newcomers.in_reference_group, "was", "were")
        among = "all were" if newcomers.in_reference_group == count > 1 else among
        sentence += f" Of them, {among} in the comparison group, {found.reference_group}."
    if within and not newcomers.sees_moves:
        sentence += f" The records do not show moves from one {within} to another."
    return sentence
