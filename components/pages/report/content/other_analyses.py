"""The appendix on the analyses that the body of the expert's report does not give."""

from collections.abc import Iterator, Sequence

from components.exports.document import (
    Part,
    Printed,
)
from components.pages.findings.verdicts import NOT_INDEPENDENT
from components.pages.report.content import exhibits
from components.pages.report.content.arranging import (
    numbered,
)
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.material import Material
from components.ui import blocks as b

# The pages whose sentences the body gives. The appendix takes the other pages'.
TOLD_IN_THE_BODY = ("findings", "data", "explanations", "chance", "sensitivity")
# Tables that the appendix takes besides each page's first figure and first table.
ALSO_IN_THE_APPENDIX = (*exhibits.LONG_TABLES, "reasons", "exits", "mcmc-errors", "convergence")
# The tables of these pages give rival estimates and intervals, which are for the report of every page.
WITHOUT_FIRST_TABLE = ("findings", "surface", "selection")
RIVAL_FIGURES = ("selection/forest", "explanations/steps")  # as do these
EVERY_METHOD = (
    "These tables give each analysis that is reported. Each has its own estimate and interval, so they "
    f"differ somewhat from one another and from the findings. {NOT_INDEPENDENT}"
)


def other_analyses(
    claim: Material, drafter: Drafter, in_the_body: Sequence[Printed], numbers: Iterator[int]
) -> Iterator[Part]:
    """Each page's answer and main exhibits, less all that the body holds."""
    taken = {one.title for one in in_the_body if isinstance(one, b.Figure | b.TableBlock)}
    for slug, page in claim.reported.items():
        drafter.is_pending |= exhibits.is_at_work(claim.blocks(slug))
        opening = [] if _is_told(claim, slug) else drafter.opening(slug, claim.study)
        every = [one.blocks[0] for one in exhibits.on_page(claim, slug)]
        shown = [
            one
            for one in _main(every, slug not in WITHOUT_FIRST_TABLE)
            if one.title not in taken and f"{slug}/{one.key}" not in RIVAL_FIGURES
        ]
        if slug == "findings" and sum(len(one.rows) for one in shown if isinstance(one, b.TableBlock)) > 1:
            opening = [b.Text(EVERY_METHOD)]
        sentences = drafter.paragraphs(opening)
        yield from (b.Heading(page.title_in(claim.study)), *sentences)
        yield from numbered(claim, shown, numbers, page)


def _is_told(claim: Material, slug: str) -> bool:
    """Whether the body has given the page's answer."""
    study = claim.study
    if slug == "selection":  # its sentence is the whole group's finding over again
        return not study.is_about_pay and study.answers_claim(slug) and study.pattern is not None
    return (
        slug in TOLD_IN_THE_BODY or slug == study.primary == "pay" or bool(slug == "losses" and claim.losses)
    )


def _main(blocks: Sequence[Printed], with_first_table: bool) -> list[b.Figure | b.TableBlock]:
    every = [one for one in blocks if isinstance(one, b.Figure | b.TableBlock)]
    firsts = [
        next((one.key for one in every if isinstance(one, kind) and not one.personal), None)
        for kind in ((b.Figure, b.TableBlock) if with_first_table else (b.Figure,))
    ]
    return [
        one for one in every if one.key in firsts or one.personal or one.key.startswith(ALSO_IN_THE_APPENDIX)
    ]
