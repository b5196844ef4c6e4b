"""The report of every page in full, with none of the expert's text."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from analytics import VERSION
from components.exports import appendices
from components.exports.document import (
    Chapter,
    Document,
)
from components.exports.stamp import settings_digest
from components.pages.report.content.arranging import (
    labelled,
    numbered,
    privacy_notice,
)
from components.pages.report.content.closing import closing
from components.pages.report.content.material import Material
from components.pages.report.content.rested_on import method_notes


def every_page(material: Material, slugs: Sequence[str]) -> Document:
    """The pages with these slugs in full, as the dashboard shows them."""
    pseudonyms = material.pseudonyms() if material.report.pseudonyms else None
    material = material.under(pseudonyms) if pseudonyms else material
    material, numbers = replace(material, claims=(), is_in_full=True), count(1)
    study = material.study
    pages = [page for slug, page in material.pages.items() if slug in slugs]
    chapters = [
        Chapter(
            page.title_in(study), numbered(material, material.narrowed(page.blocks(study)), numbers, page)
        )
        for page in pages
    ]
    methods = numbered(material, appendices.methods(method_notes(material, pages)), numbers)
    chapters += closing([(material, pages)], lambda _, title: title, methods, chapters, numbers)
    cover = [f"Comparison: {study.claim.statement}."]
    cover += [f"Data: {name}, SHA-256 {file.digest}" for name, file in study.files.items()]
    cover += [f"Settings: {settings_digest(study)}, listed in the last chapter"]
    cover += [f"Made with Prima Facie {VERSION}", *privacy_notice(material)]
    legend = pseudonyms.typed(material.report.legend) if pseudonyms else material.report.legend
    document = Document(material.case, cover, labelled(chapters, (f"{n}." for n in count(1))), legend=legend)
    return pseudonyms.drafted(document) if pseudonyms else document
