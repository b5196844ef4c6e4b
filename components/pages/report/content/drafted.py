"""The factual paragraphs, which the product drafts from the pages."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION
from analytics.errors import InputError
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.settings import PriorSettings
from analytics.records.careers.reasons import Reason
from analytics.records.words import mid_sentence
from components.exports import appendices
from components.exports.document import Item, Paragraph, Part, Placeholder, Printed, printable
from components.exports.stamp import written
from components.pages.data import applicants
from components.pages.data.promotions import account
from components.pages.findings.prose import coverage
from components.pages.pay.words import basis as pay_basis
from components.pages.report.content.material import Material
from components.ui import blocks as b
from components.ui import wording

MOST_TOLD = 4  # plaintiffs who get sentences of their own; the exhibits have all
MOST_REASONS = 8
SURFACE_IS = "The surface is a model of how the odds of {noun} vary with age and time."
PRIOR_IS = (
    "A probability rests on a prior: an assumption, added to the records, about how steeply and "
    "how smoothly the odds may change with age and time."
)
FITS = {
    "live": (
        "Its numbers come from the live fit, which is an approximation. This report has no MCMC run to check "
        "it against."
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

    def unsaid(self, blocks: Iterable[Printed]) -> Iterator[Printed]:
        """The blocks without the sentences that have been printed already."""
        for block in blocks:
            if not isinstance(block, b.Lead | b.Text | b.Note | b.Caution | b.Problem):
                yield block
            elif (text := b.text_of(block.text)) not in self._said:
                self._said.add(text)
                yield replace(block, text=text)

    def data(self) -> Iterator[Part]:
        """The files, what they cover, the comparison, the parties, and how the numbers were computed."""
        study, material = self._study, self._material
        if names := study.analysis.file_names:
            yield Paragraph([f"The analysis reads {wording.counted(len(names), 'data file')}:"])
            yield from (Item([f"{name}, SHA-256 {study.files[name].digest}"]) for name in names)
        else:
            yield Paragraph(["The analysis reads tables of counts that were typed in."])
        if study.has_flow:
            yield from self._records()
        yield Paragraph([f"The analysis sets {study.claim.in_words}."])
        if study.is_set_up(PAY.section):
            with suppress(InputError):  # the findings say why
                yield Paragraph([pay_basis(study.result(PAY))])
        if study.plaintiffs and study.primary != "pay":
            yield Paragraph([self._plaintiffs()])
        if study.events:
            each = [f"{one.name}, {wording.day(one.date)}" for one in study.events]
            yield Paragraph([f"These dates were entered as events of the case: {'; '.join(each)}."])
        if material.surface_method:
            what = SURFACE_IS.format(noun=study.claim.words.noun)
            yield Paragraph([f"{what} {FITS[material.surface_method]}"])
        if saved := material.scenarios:
            told = f"The appendix lists every scenario saved in the case ({len(saved)}), whatever it shows."
            yield Paragraph([told])

    def _plaintiffs(self) -> str:
        entered = judged = self._study.plaintiffs
        with suppress(InputError):  # the findings say why
            judged = entered if self._study.is_about_hiring else self._study.judged_plaintiffs
        each = [
            f"{one.name}, aged {one.age} on {wording.day(one.date)}"
            + (
                ""
                if one == typed
                else f", the day of the decision (the exit was on {wording.day(typed.date)})"
            )
            for one, typed in zip(judged, entered, strict=True)
        ]
        return f"Results are given at these plaintiffs' ages and dates: {'; '.join(each)}."

    def _records(self) -> Iterator[Part]:
        study = self._study
        opening = [block for block in self._opening("data", study) if isinstance(block, b.Lead | b.Note)]
        yield from self._paragraphs(opening)
        with suppress(InputError):  # the findings say why
            if log := study.log:
                yield from self._paragraphs(list(printable(appendices.ledger(study)[:1], False)))
                yield from (Paragraph([rule]) for rule in applicants.rules(log))
                return
            if "data" not in self._material.pages:  # the case is not about exits, so their reasons are idle
                told = [account(study.promotions)] if study.claim.words is PROMOTION else []
                yield from self._paragraphs([coverage(study), *told])
                return
            yield from self._paragraphs(list(printable(appendices.ledger(study)[:1], False)))
            classes = (("involuntary", True), ("other exits", False))
            found = {name: _reasons(study.intake.reasons, kind) for name, kind in classes}
            yield Paragraph([" ".join(f"Reasons counted as {name}: {found[name]}." for name in found)])

    def findings(self) -> list[Part]:
        """What the Findings page says in words."""
        told = coverage(self._study) if self._study.has_flow else None  # in the chapter on the data
        blocks = [one for one in self._material.blocks("findings") if one != told]
        return self._paragraphs(list(printable(blocks, False)))

    def explanations(self) -> list[Part]:
        """What the Explanations page says in words, whether folded away or not."""
        study = self._study
        # A disclosure's findings are within job titles, and this page's unadjusted odds would read as theirs.
        if study.settings(SELECTION).source == "disclosure" and not (study.has_flow or study.claim.adjusts):
            return []
        return self._paragraphs(list(printable(self._material.blocks("explanations"), False)), readings=True)

    def chance(self) -> list[Part]:
        """The bar and the method's error rates, how often chance shows as much, and what it could miss."""
        study = self._study
        level = wording.setting_percent(study.analysis.findings.significance)
        bar = (
            f"Results are held to a two-sided significance level of {level}. Where the groups are treated "
            f"alike, a test at that level should wrongly find a difference at most {level} of the time. It "
            "can also miss a real difference, above all where few people were chosen."
        )
        blocks: list[Printed] = [b.Text(bar)]
        if study.primary == SELECTION.section:
            blocks += [one for one in self._opening(SELECTION.name, study) if isinstance(one, b.Text)]
        if page := self._material.pages.get("chance"):
            blocks += [b.Text(page.note.about(study.claim.words).text)] if page.note else []
            for each in self._for_each_plaintiff():
                unfolded = [one for one in page.blocks(each) if not isinstance(one, b.Details | b.Note)]
                blocks += printable([one for one in unfolded if not _leads_elsewhere(one)], False)
            blocks += [one for one in self._material.blocks("chance") if isinstance(one, b.Note)]
        return self._paragraphs(blocks)

    def priors(self) -> list[Part]:
        """The prior that was used, and how far others move each plaintiff's probability."""
        study = self._study
        if not (study.plaintiffs and SENSITIVITY.name in self._material.pages):
            return []
        prior = study.settings(SURFACE).only(PriorSettings).model_dump(mode="json", exclude_defaults=True)
        fields = PriorSettings.model_fields
        changed = [f"{mid_sentence(fields[name].title or name)} {written(v)}" for name, v in prior.items()]
        used = "This report uses the program's default prior"
        if changed:
            used += f", with {wording.listed(changed)}"
        blocks = [one for each in self._for_each_plaintiff() for one in self._opening(SENSITIVITY.name, each)]
        return self._paragraphs([b.Text(f"{PRIOR_IS} {used}."), *blocks])

    def _for_each_plaintiff(self) -> list[Study]:
        places = range(min(len(self._study.plaintiffs), MOST_TOLD))
        return [self._study.changed({"surface.plaintiff": place + 1}) for place in places] or [self._study]

    def _opening(self, slug: str, study: Study) -> list[Printed]:
        page = self._material.pages.get(slug)
        return list(printable(b.attempt(lambda: page.opening(study)), False)) if page else []

    def _paragraphs(self, blocks: Sequence[Printed], readings: bool = False) -> list[Part]:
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
