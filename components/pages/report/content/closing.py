"""The chapters that end every report: rows set aside, scenarios, methods, glossary and settings."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from analytics.records.words import capitalised
from components.exports import appendices
from components.exports.document import (
    Chapter,
    Item,
    Part,
    texts_of,
)
from components.pages.report.content.arranging import (
    numbered,
)
from components.pages.report.content.material import Material
from components.pages.report.content.rested_on import sections_used
from components.ui import blocks as b
from components.ui.glossary import GLOSSARY, terms_in
from components.ui.page import LivePage


def closing(
    claims: Sequence[tuple[Material, Sequence[LivePage]]],
    titled: Callable[[Material, str], str],
    methods: Sequence[Part],
    before: Sequence[Chapter],
    numbers: Iterator[int],
) -> list[Chapter]:
    """Those chapters. Each claim comes with the pages that are reported."""
    first = claims[0][0]
    used = terms_in(text for chapter in before for part in chapter.parts for text in texts_of(part))

    def chapter(claim: Material, title: str, blocks: Sequence[b.Block]) -> Chapter:
        return Chapter(title, numbered(claim, blocks, numbers))

    def settings(claim: Material, pages: Sequence[LivePage]) -> list[b.Block]:
        sections = sections_used(claim, pages)
        titles = {page.subject: page.title_in(claim.study) for page in pages}
        return [
            *appendices.settings(claim.study, sections, titles),
            *appendices.columns(claim.study, sections),
        ]

    def ledger(claim: Material) -> list[b.Block]:
        blocks = b.attempt(partial(appendices.ledger, claim.study))
        return blocks if claim.is_in_full or len(blocks) > 1 else []  # the body has given the totals

    called = "the first claim" if len(claims) > 1 else "this report"
    return [
        *(chapter(one, titled(one, "Rows set aside"), ledger(one)) for one, _ in claims),
        chapter(first, "Saved alternatives", appendices.alternatives(first.study, first.scenarios, called)),
        Chapter("Methods and references", methods),
        Chapter("Glossary", [Item([GLOSSARY[term]], f"{capitalised(term)}.") for term in used]),
        *(
            chapter(one, titled(one, "Settings, seeds and versions"), settings(one, pages))
            for one, pages in claims
        ),
    ]
