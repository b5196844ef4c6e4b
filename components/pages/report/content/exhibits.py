"""Which exhibits a report's body holds. Each has an address: `PAGE/KEY`, or `marked/NUMBER`.

In a report of several claims, "CLAIM: " stands before the page. Without it the default claim is meant.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from analytics.case.report import ReportSettings
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.surface.method import SURFACE
from components.exports.document import Printed, printable
from components.pages.report.content.material import Material, prefix_of
from components.ui import wording
from components.ui.blocks import Block, Figure, TableBlock, Waiting, flattened
from components.ui.setting_words import changes_listed

MARKED = "marked"
# Findings' long tables go to the appendix.
LONG_TABLES = ("methods", "workforce", "departures", "comparators", "newcomers")
IN_THE_TEXT = "rounds"  # as the table of results
USUAL = (
    *("surface/probability-map", "selection/each-stage", "explanations/steps", "chance/shares"),
    *(f"sensitivity/robustness-{number}" for number in (1, 2, 3)),
    *("losses/totals", "losses/assumptions"),
)


@dataclass(frozen=True)
class Offered:
    """An exhibit that the expert can choose for the report's body."""

    address: str
    title: str
    blocks: Sequence[Printed]
    stamp: str
    claim: str = ""


def on_page(material: Material, slug: str, in_3d: bool = False) -> list[Offered]:
    """The exhibits of a page, or of `MARKED` the marked views. `in_3d` adds the Surface page's reliefs."""
    if slug == MARKED:
        return [one for mark in material.marks if (one := find(material, f"{MARKED}/{mark.number}"))]
    material, slug = material.claim_of(slug)
    if slug not in material.pages:
        return []
    page, blocks = material.pages[slug], material.blocks(slug)
    if in_3d and slug == SURFACE.name:
        blocks = [*blocks, *page.blocks(material.study.changed({"surface.view": "3d"}))]
    found: dict[str, Offered] = {}
    stamp = material.stamp(page)
    for block in printable(blocks, material.list_employees):
        if isinstance(block, Figure | TableBlock):
            address = f"{material.prefix}{slug}/{block.key}"
            found.setdefault(address, Offered(address, block.title, [block], stamp, material.claim))
    return list(found.values())


def find(material: Material, address: str) -> Offered | None:
    """The exhibit at an address; None if these data and settings give none such."""
    claim, slug, key = parts_of(material, address)
    if slug == MARKED:
        return _marked(material, key)
    for in_3d in dict.fromkeys([False, slug == SURFACE.name]):
        for one in on_page(claim, slug, in_3d):
            if one.address == f"{claim.prefix}{slug}/{key}":
                return replace(one, address=address)
    return None


def parts_of(material: Material, address: str) -> tuple[Material, str, str]:
    """The claim, the page's slug and the key in an address."""
    claim, rest = material.claim_of(address)
    slug, _, key = rest.partition("/")
    return claim, slug, key


def _marked(material: Material, number: str) -> Offered | None:
    mark = next((one for one in material.marks if str(one.number) == number), None)
    blocks = list(printable(material.marked_blocks(mark), material.list_employees)) if mark else []
    if not (mark and blocks):
        return None
    stamp = (
        f"Marked as no. {mark.number} on {wording.day(datetime.fromisoformat(mark.at))}, from revision "
        f"{mark.revision}, by Prima Facie {mark.version}. It shows the data and settings of that moment, "
        "which may differ from this report's."
    )
    changes = f" Changed from the saved settings: {changes_listed(mark.changes)}." if mark.changes else ""
    comparison = "".join(f" {line}" for line in mark.stamp if line.startswith("Comparison"))
    return Offered(f"{MARKED}/{number}", mark.title, blocks, stamp + changes + comparison)


def usual(material: Material) -> list[str]:
    """The addresses of the exhibits that the body holds until the expert chooses others."""
    return [claim.prefix + address for claim in material.each_claim for address in _usual(claim)]


def _usual(claim: Material) -> list[str]:
    keys = [parts_of(claim, one.address)[2] for one in on_page(claim, "findings")]
    findings = [f"findings/{key}" for key in keys if key != IN_THE_TEXT and not key.startswith(LONG_TABLES)]
    slugs = set(claim.reported)
    # Without explanations the finding's interval is the exact test's, and this figure would give another.
    if not claim.study.claim.has_covariates:
        slugs.discard(EXPLANATIONS.name)
    return [*findings, *(one for one in USUAL if parts_of(claim, one)[1] in slugs and find(claim, one))]


def chosen(material: Material) -> list[str]:
    """The addresses of the body's exhibits in order: those chosen, then any others that the text cites."""
    is_usual = material.report.exhibits is None
    return list(dict.fromkeys([*(usual(material) if is_usual else ()), *named(material.report)]))


def named(report: ReportSettings) -> list[str]:
    """The addresses of the exhibits that the expert has chosen or cited, each once."""
    listed = (_with_claim(report, address) for address in report.exhibits or ())
    return list(dict.fromkeys([*listed, *cited(report).values()]))


def cited(report: ReportSettings) -> dict[str, str]:
    """The address of each cited exhibit, by its citation."""
    return {typed: _with_claim(report, typed) for typed in report.citations("exhibit")}


def _with_claim(report: ReportSettings, address: str) -> str:
    """One exhibit has one address, which stays its claim's even when that claim has gone."""
    openings = (f"{MARKED}/", *(prefix_of(one.name) for one in report.claims))
    is_bare = re.match(r"[a-z-]+/", address) and not address.startswith(openings)
    return prefix_of(report.claim_meant()) + address if is_bare else address


def whose(material: Material, exhibit: Offered) -> str:
    """What follows an exhibit's title to tell it from another claim's."""
    return f" ({exhibit.claim})" if exhibit.claim and len(material.each_claim) > 1 else ""


def source(material: Material, address: str) -> str:
    """Where an exhibit comes from, in a word or two."""
    claim, slug, key = parts_of(material, address)
    if slug == MARKED:
        return f"Marked view {key}"
    return claim.prefix + claim.pages[slug].title_in(claim.study) if slug in claim.pages else ""


def is_pending(material: Material, addresses: Sequence[str] | None) -> bool:
    """Whether a page of these exhibits, or of the usual ones, is still being worked out."""
    pages = [parts_of(material, address)[:2] for address in addresses or ()]
    if addresses is None:
        slugs = [address.partition("/")[0] for address in ("findings", *USUAL)]
        pages = [(claim, slug) for claim in material.each_claim for slug in slugs if slug in claim.reported]
    return any([is_at_work(claim.blocks(slug)) for claim, slug in pages])  # noqa: C419  Starts every page.


def is_at_work(blocks: Sequence[Block]) -> bool:
    """Whether some of the blocks will come by themselves, with no MCMC run."""
    waiting = [block.job for block in flattened(blocks) if isinstance(block, Waiting)]
    return any(job.is_active and not job.is_sampler for job in waiting)
