"""Which exhibits a report's body holds. Each has an address: `PAGE/KEY`, or `marked/NUMBER`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.surface.method import SURFACE
from cache.cases import described
from components.exports.document import Printed, printable
from components.pages.report.content.material import Material
from components.ui import wording
from components.ui.blocks import Block, Figure, TableBlock, Waiting, flattened

MARKED = "marked"
# Findings' long tables go to the appendix.
LONG_TABLES = ("methods", "workforce", "departures", "comparators", "newcomers")
USUAL = (
    *("surface/probability-map", "explanations/steps", "chance/shares"),
    *(f"sensitivity/robustness-{number}" for number in (1, 2, 3)),
)


@dataclass(frozen=True)
class Offered:
    """An exhibit that the expert can choose for the report's body."""

    address: str
    title: str
    blocks: Sequence[Printed]
    stamp: str


def on_page(material: Material, slug: str, in_3d: bool = False) -> list[Offered]:
    """The exhibits of a page, or of `MARKED` the marked views. `in_3d` adds the Surface page's reliefs."""
    if slug == MARKED:
        return [one for mark in material.marks if (one := find(material, f"{MARKED}/{mark.number}"))]
    if slug not in material.pages:
        return []
    page, blocks = material.pages[slug], material.blocks(slug)
    if in_3d and slug == SURFACE.name:
        blocks = [*blocks, *page.blocks(material.study.changed({"surface.view": "3d"}))]
    found: dict[str, Offered] = {}
    stamp = material.stamp(page)
    for block in printable(blocks, material.list_employees):
        if isinstance(block, Figure | TableBlock):
            address = f"{slug}/{block.key}"
            found.setdefault(address, Offered(address, block.title, [block], stamp))
    return list(found.values())


def find(material: Material, address: str) -> Offered | None:
    """The exhibit at an address; None if these data and settings give none such."""
    slug, _, key = address.partition("/")
    if slug == MARKED:
        return _marked(material, key)
    for in_3d in dict.fromkeys([False, slug == SURFACE.name]):
        if found := [one for one in on_page(material, slug, in_3d) if one.address == address]:
            return found[0]
    return None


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
    changes = f" Changed from the saved settings: {described(mark.changes)}." if mark.changes else ""
    comparison = "".join(f" {line}" for line in mark.stamp if line.startswith("Comparison"))
    return Offered(f"{MARKED}/{number}", mark.title, blocks, stamp + changes + comparison)


def usual(material: Material) -> list[str]:
    """The addresses of the exhibits that the body holds until the expert chooses others."""
    findings = [one for one in on_page(material, "findings") if not _key(one).startswith(LONG_TABLES)]
    others = [one for address in USUAL if (one := find(material, address))]
    if not material.study.claim.adjusts:  # there is only one step to draw
        others = [one for one in others if _slug(one.address) != EXPLANATIONS.name]
    return [one.address for one in (*findings, *others)]


def chosen(material: Material) -> list[str]:
    """The addresses of the body's exhibits in order: those chosen, then any others that the text cites."""
    report = material.report
    listed = usual(material) if report.exhibits is None else report.exhibits
    return list(dict.fromkeys([*listed, *report.citations("exhibit")]))


def source(material: Material, address: str) -> str:
    """Where an exhibit comes from, in a word or two."""
    slug, _, key = address.partition("/")
    if slug == MARKED:
        return f"Marked view {key}"
    return material.pages[slug].title_in(material.study) if slug in material.pages else ""


def is_pending(material: Material, addresses: Sequence[str] | None) -> bool:
    """Whether a page of these exhibits, or of the usual ones, is still being worked out."""
    slugs = dict.fromkeys(map(_slug, ("findings", *USUAL) if addresses is None else addresses))
    return any([_is_at_work(material.blocks(slug)) for slug in slugs])  # noqa: C419  Starts every page.


def _is_at_work(blocks: Sequence[Block]) -> bool:
    waiting = [block.job for block in flattened(blocks) if isinstance(block, Waiting)]
    return any(job.is_active and not job.is_sampler for job in waiting)


def _slug(address: str) -> str:
    return address.partition("/")[0]


def _key(one: Offered) -> str:
    return one.address.partition("/")[2]
