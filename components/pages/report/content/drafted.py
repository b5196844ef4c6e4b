"""The factual paragraphs, which the product drafts from the pages."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION
from analytics.errors import InputError
from analytics.findings.challenges import PRIOR, State
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.losses.method import LOSSES
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.settings import PriorSettings
from analytics.notices import Notice
from analytics.records.careers.reasons import Reason
from analytics.records.row_notes import IN_NEITHER_GROUP
from analytics.records.words import mid_sentence
from components.exports import appendices
from components.exports.document import Item, Paragraph, Part, Placeholder, Printed, printable
from components.exports.stamp import written
from components.pages.data import applicants
from components.pages.data.promotions import account
from components.pages.explanations import words as explained
from components.pages.findings.page import LIMITS
from components.pages.findings.prose import coverage
from components.pages.pay.words import basis as pay_basis
from components.pages.report.content.error_rates import of_whole_group
from components.pages.report.content.exhibits import is_at_work
from components.pages.report.content.material import Material, optional_pages
from components.pages.report.content.results import table_of_results
from components.pages.selection import words as selection
from components.ui import blocks as b
from components.ui import wording
from components.ui.page import how_dated, judged_earlier
from components.ui.setting_words import with_labels

MOST_TOLD = 4  # plaintiffs who get sentences of their own; the exhibits have all
MOST_REASONS = 8
SURFACE_IS = "A model called the surface estimates how the odds of {event} vary with age and time."
PRIOR_IS = (
    "A probability rests on a prior: an assumption, added to the records, about how steeply and "
    "how smoothly the odds may change with age and time."
)
BY_PRIOR = {
    State.HOLDS: "No plaintiff's finding changes under any of the priors tried.",
    State.IN_DOUBT: "Under some of the priors tried, a plaintiff's finding would be different.",
}
REPLAYS = (
    "To test the surface's probabilities against chance, the {outcome.nouns} were drawn again by lot, "
    "many times, without regard to age. Each such draw is called a replay."
)
CURRENCY = "Sums are in the records' own currency, and are rounded to whole units."
NOT_TO_ADD = "Each claim's losses are worked out alone. They may hold the same money, and cannot be added."
FITS = {
    "live": (
        "Its numbers come from the live fit, which is a quick approximation. They have not been checked "
        "against the slower method of simulation (MCMC)."
    ),
    "mcmc": (
        "Its numbers come from an MCMC run, whose checks are in the appendix. The replays by lot "
        "and the other priors use the live fit, an approximation, so their probabilities may differ a little."
    ),
}


class Drafter:
    """Turns pages' blocks into paragraphs, and says each thing once."""

    def __init__(self, material: Material) -> None:
        self._material, self._study = material, material.study
        self._said: set[str] = set()
        self.is_pending = False  # whether a page that it has read was still being worked out

    def printable(self, blocks: Sequence[b.Block]) -> list[Printed]:
        """The blocks as they are printed, without any list of employees."""
        self.is_pending |= is_at_work(blocks)
        return list(printable(blocks, False))

    def unsaid(self, blocks: Iterable[Printed]) -> Iterator[Printed]:
        """The blocks without the sentences that have been printed already."""
        for block in blocks:
            if not isinstance(block, b.Lead | b.Text | b.Note | b.Caution | b.Problem):
                yield block
            elif text := self._news_in(b.text_of(block.text)):
                self._said.add(text)
                yield replace(block, text=text)

    def _news_in(self, text: str) -> str:
        """Nothing, if the text ended an earlier one, or only repeats one after saying what it is about."""
        is_old = any(
            said == text or said.endswith(f". {text}") or text.endswith(f": {said}") for said in self._said
        )
        return "" if is_old else text

    def data(self, is_first: bool) -> Iterator[Part]:
        """The files, what they cover, the comparison, the parties, and how the numbers were computed."""
        study, material = self._study, self._material
        if names := study.analysis.file_names:
            yield Paragraph([f"The analysis reads {wording.counted(len(names), 'data file')}:"])
            yield from (Item([f"{name}, SHA-256 {study.files[name].digest}"]) for name in names)
        else:
            yield Paragraph(["The analysis reads tables of counts that were typed in."])
        if study.has_flow:
            yield from self._records()
            with suppress(InputError):  # the findings say why
                if not study.is_about_pay:
                    yield from self.paragraphs(self.printable([*map(b.Note, study.timeline.assumptions)]))
        yield Paragraph([f"The analysis sets {study.claim.in_words}."])
        if EXPLANATIONS.name in material.reported:
            yield from self.paragraphs(self.printable(self._in_neither_group()))
        if study.is_about_pay:
            with suppress(InputError):  # the findings say why
                yield Paragraph([pay_basis(study.result(PAY))])
        if study.plaintiffs and not study.is_about_pay:
            yield from self._plaintiffs()
        if study.has_flow and not study.is_about_pay:
            with suppress(InputError):  # the findings say why
                self._said.add(with_labels(how_dated(study)))  # this chapter has given each of its sentences
        if study.events:
            each = [f"{one.name}, {wording.day(one.date)}" for one in study.events]
            yield Paragraph([f"These dates were entered as events of the case: {'; '.join(each)}."])
        if material.surface_method:
            what = SURFACE_IS.format(event=study.claim.words.event)
            yield Paragraph([f"{what} {FITS[material.surface_method]}"])
        if left_out := [one for one in optional_pages(study) if one.slug not in material.reported]:
            titles = wording.listed(f"“{one.title_in(study)}”" for one in left_out)
            yield Paragraph([f"The program offers further analyses, which are not reported here: {titles}."])
        if (saved := material.scenarios) and is_first:
            told = wording.counted(len(saved), "saved scenario")
            yield Paragraph([f"The case holds {told}. An appendix gives every one, whatever it shows."])

    def _in_neither_group(self) -> list[b.Block]:
        """Why the findings count fewer people than the records hold."""
        blocks = self._material.blocks(EXPLANATIONS.name)
        notes = (one for one in blocks if isinstance(one, b.Note | b.Caution))
        return [one for one in notes if isinstance(one.text, Notice) and one.text.code == IN_NEITHER_GROUP]

    def _plaintiffs(self) -> list[Part]:
        """Each plaintiff's date, and their age where the claim is about age."""
        study = self._study
        judged, earlier = study.plaintiffs, []
        with suppress(InputError):  # the findings say why
            judged, earlier = study.judged_plaintiffs, judged_earlier(study)
        each = [
            f"{one.name}{f', aged {one.age}' if study.claim.is_by_age else ','} on {wording.day(one.date)}"
            for one, told in zip(study.plaintiffs, judged, strict=True)
            if one.date == told.date or not earlier
        ]
        as_entered = [f"Results are given for {'; '.join(each)}."] if each else []
        return self.paragraphs([*map(b.Text, (*as_entered, *earlier))])

    def _records(self) -> Iterator[Part]:
        study = self._study
        opening = [block for block in self.opening("data", study) if isinstance(block, b.Lead | b.Note)]
        yield from self.paragraphs(opening)
        with suppress(InputError):  # the findings say why
            if log := study.log:
                yield from self.paragraphs(self.printable(appendices.ledger(study)[:1]))
                yield from (Paragraph([rule]) for rule in applicants.rules(log))
                return
            if (
                "data" not in self._material.reported
            ):  # the case is not about exits, so their reasons are idle
                told = (
                    [account(study.promotions)]
                    if study.claim.words is PROMOTION and not study.is_about_pay
                    else []
                )
                yield from self.paragraphs([coverage(study), *told])
                return
            yield from self.paragraphs(self.printable(appendices.ledger(study)[:1]))
            classes = (("involuntary", True), ("other exits", False))
            found = {name: _reasons(study.intake.reasons, kind) for name, kind in classes}
            yield Paragraph([" ".join(f"Reasons counted as {name}: {found[name]}." for name in found)])

    def findings(self) -> list[Part]:
        """What the Findings page says before its limits, with the table of results after its opening."""
        blocks = self.printable(self._findings()[0])
        # The page sets a plaintiff's cautions straight after its lead, which would part that from its sequel.
        sequel = next((n for n, one in enumerate(blocks) if n and not isinstance(one, b.Caution)), 1)
        if blocks[sequel:] and isinstance(blocks[sequel], b.Text):
            blocks.insert(1, blocks.pop(sequel))
        opens = next((n for n, one in enumerate(blocks) if not isinstance(one, b.Lead | b.Text)), len(blocks))
        parts = self.paragraphs(blocks[:opens])
        for table in self.printable(b.attempt(lambda: table_of_results(self._study))):
            if isinstance(table, b.TableBlock):
                parts += [Paragraph(["This table gives the results:"]), table]
        stages = [one for one in blocks if isinstance(one, b.Figure) and one.key == "stages"]
        return [*parts, *self.paragraphs(stages, readings=True), *self.paragraphs(blocks[opens:])]

    def losses(self, among_others: bool) -> list[Part]:
        """The totals and how each follows from its finding. `among_others`: other claims have totals."""
        study = self._study
        if not self._material.losses:
            return []
        bases = b.attempt(lambda: self._material.pages[LOSSES.name].exhibits(study))
        blocks = [*self.opening(LOSSES.name, study), *self.printable(bases)]
        said = [CURRENCY, NOT_TO_ADD] if among_others else [CURRENCY]
        return self.paragraphs([*blocks, *map(b.Text, said)])

    def limits(self) -> list[Part]:
        """What the records and the methods cannot show."""
        return self.paragraphs(self.printable(self._findings()[1]))

    def _findings(self) -> tuple[list[b.Block], list[b.Block]]:
        told = coverage(self._study) if self._study.has_flow else None  # in the chapter on the data
        blocks = [one for one in self._material.blocks("findings") if one != told]
        limits = blocks.index(LIMITS) if LIMITS in blocks else len(blocks)
        return blocks[:limits], blocks[limits:]

    def explanations(self) -> list[Part]:
        """What the Explanations page says in words, whether folded away or not."""
        study = self._study
        if EXPLANATIONS.name not in self._material.reported:
            return []
        # A disclosure's findings are within job titles, and this page's unadjusted odds would read as theirs.
        if study.settings(SELECTION).source == "disclosure" and not (study.has_flow or study.claim.adjusts):
            return []
        blocks = self.printable(self._material.blocks(EXPLANATIONS.name))
        if retold := self._ratio_retold(blocks):
            rest = [one for one in blocks[1:] if not (isinstance(one, b.Figure) and one.key == "steps")]
            blocks = [b.Text(retold), *rest]
        return self.paragraphs(blocks, readings=True)

    def _ratio_retold(self, blocks: Sequence[Printed]) -> str:
        """Where the findings have given this odds ratio and its interval, a sentence with no second one."""
        study = self._study
        if not (blocks and isinstance(blocks[0], b.Lead) and study.answers_claim(EXPLANATIONS.section)):
            return ""
        result, found = study.result(EXPLANATIONS), study.pattern
        if (
            found
            and found.headline.ratio
            and wording.ratio(found.headline.ratio) == wording.ratio(result.headline.ratio)
        ):
            return explained.before_and_after(result)
        return ""

    def chance(self) -> list[Part]:
        """The bar and the method's error rates, how often chance shows as much, and what it could miss."""
        study = self._study
        level = wording.setting_percent(study.analysis.findings.significance)
        bar = (
            f"Results are held to a two-sided significance level of {level}. Where the groups are treated "
            f"alike, a test at that level should wrongly find a difference at most {level} of the time. It "
            "can also miss a real difference, above all where the numbers are small."
        )
        blocks = self.printable([b.Text(bar), *b.attempt(lambda: [b.Text(of_whole_group(study))])])
        if study.primary == SELECTION.section and SELECTION.name in self._material.reported:
            with suppress(InputError):  # the findings say why
                blocks += map(b.Text, selection.power(study.result(SELECTION)))
        if page := self._material.reported.get("chance"):
            blocks.append(b.Text(REPLAYS.format(outcome=study.claim.words)))
            for each in self._for_each_plaintiff():
                unfolded = [one for one in page.blocks(each) if not isinstance(one, b.Details | b.Note)]
                blocks += self.printable([one for one in unfolded if not _leads_elsewhere(one)])
            blocks += self.printable(
                [one for one in self._material.blocks("chance") if isinstance(one, b.Note)]
            )
            blocks += map(b.Text, page.note.about(study.claim.words).error_rates if page.note else ())
        return self.paragraphs(blocks)

    def priors(self) -> list[Part]:
        """The prior that was used, and how far others move each plaintiff's probability."""
        study = self._study
        if not (study.plaintiffs and SENSITIVITY.name in self._material.reported):
            return []
        prior = study.settings(SURFACE).only(PriorSettings).model_dump(mode="json", exclude_defaults=True)
        fields = PriorSettings.model_fields
        changed = [f"{mid_sentence(fields[name].title or name)} {written(v)}" for name, v in prior.items()]
        used = "This report uses the program's default prior"
        if changed:
            used += f", with {wording.listed(changed)}"
        blocks = [one for each in self._for_each_plaintiff() for one in self.opening(SENSITIVITY.name, each)]
        blocks += self.printable(b.attempt(self._whether_prior_matters))
        return self.paragraphs([b.Text(f"{PRIOR_IS} {used}."), *blocks])

    def _whether_prior_matters(self) -> list[b.Block]:
        check = PRIOR.tried(self._study, None) if self._study.primary == "surface" else None
        return [b.Text(BY_PRIOR[check.state])] if check and check.state in BY_PRIOR else []

    def _for_each_plaintiff(self) -> list[Study]:
        """The study as seen from each of the first plaintiffs who are of a protected age."""
        study, plaintiffs = self._study, self._study.plaintiffs
        with suppress(InputError):  # the findings say why
            plaintiffs = study.judged_plaintiffs
        cutoff = study.compared(SURFACE.section).cutoff
        places = [place for place, one in enumerate(plaintiffs) if one.age >= cutoff][:MOST_TOLD]
        return [study.changed({"surface.plaintiff": place + 1}) for place in places] or [study]

    def opening(self, slug: str, study: Study) -> list[Printed]:
        """A page's answer; nothing if the report leaves the page out."""
        page = self._material.reported.get(slug)
        blocks = b.attempt(lambda: [*page.opening(study), *page.flaw_caution(study)]) if page else []
        if slug == SURFACE.name:  # the chapter on the data has said which fit is used
            blocks = [one for one in blocks if not (isinstance(one, b.Waiting) and one.job.is_sampler)]
        return self.printable(blocks)

    def paragraphs(self, blocks: Sequence[Printed], readings: bool = False) -> list[Part]:
        """The blocks' sentences, numbered. With `readings`, also what each figure is said to show."""
        parts: list[Part] = []
        for block in self.unsaid(blocks):
            if isinstance(block, b.Problem):
                parts.append(Paragraph([Placeholder(block.text)]))
            elif isinstance(block, b.Lead | b.Text | b.Note | b.Caution):
                parts.append(
                    Paragraph([b.text_of(block.text)], "Caution." if isinstance(block, b.Caution) else "")
                )
            elif isinstance(block, b.Figure) and readings:
                parts.append(Paragraph([block.description]))
        return parts


def _leads_elsewhere(block: b.Block) -> bool:
    """Whether a sentence is only the way to another page."""
    parts = block.text if isinstance(block, b.Text) else ""
    return isinstance(parts, list | tuple) and bool(parts) and isinstance(parts[0], b.Link)


def _reasons(reasons: Sequence[Reason], involuntary: bool) -> str:
    found = sorted((one for one in reasons if one.involuntary is involuntary), key=lambda one: -one.exits)
    told = [f"“{one.name}” ({wording.count(one.exits)})" for one in found[:MOST_REASONS]]
    if rest := found[MOST_REASONS:]:
        told.append(f"{len(rest):,} more ({wording.count(sum(one.exits for one in rest))})")
    return wording.listed(told) if told else "none"
