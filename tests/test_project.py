"""Rules that hold for the whole tree."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from analytics.case.analysis import SECTIONS
from analytics.case.methods import METHODS
from analytics.case.report import ReportSettings
from analytics.records.source import Source
from components.pages.methods import METHOD_PAGES

ROOT = Path(__file__).resolve().parents[1]
FORBIDDEN = {
    "analytics": {"app", "components", "cache", "dash", "flask", "plotly", "diskcache", "sqlite3"},
    "cache": {"app", "components", "dash", "flask", "plotly"},
    "components": {"app"},
}
DOCUMENTED_IN = {
    "flow": "data-formats.md",
    "promotions": "promotion.md",
    "applicants": "hiring.md",
    "columns": "columns.md",
    "comparison": "comparison.md",
    "findings": "findings.md",
} | {method.section: f"methods/{method.name}.md" for method in METHODS}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_run_one_way(layer):
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    assert [
        (path.name, name)
        for path in paths
        for name in imported(path)
        if name.partition(".")[0] in FORBIDDEN[layer]
    ] == []


def test_the_analytics_never_read_the_clock():
    calls = [
        f"{path.name}: {node.attr}"
        for path in (ROOT / "analytics").rglob("*.py")
        for node in (call.func for call in ast.walk(ast.parse(path.read_bytes())) if type(call) is ast.Call)
        if isinstance(node, ast.Attribute) and node.attr in ("today", "now", "utcnow")
    ]
    assert calls == []


def test_within_every_folder_too_imports_run_one_way():
    """Among the files and folders that a folder holds, none may come back to itself through the others."""
    needs = defaultdict(set)
    for path in (path for layer in FORBIDDEN for path in (ROOT / layer).rglob("*.py")):
        ours = path.relative_to(ROOT).with_suffix("").parts
        for theirs in (tuple(name.split(".")) for name in imported(path)):
            depth = next((n for n, (a, b) in enumerate(zip(ours, theirs, strict=False), 1) if a != b), 0)
            if theirs[0] in FORBIDDEN and depth:
                needs[ours[:depth]].add(theirs[:depth])
    order = list(TopologicalSorter(needs).static_order())  # names the circle, if there is one
    parts = [name[1] for name in order if len(name) == 2 and name[0] == "components"]
    assert parts == ["ui", "exports", "pages", "web", "cli"]


def test_every_method_has_its_folders_and_a_place_in_the_list():
    folders = {path.parent.name for path in (ROOT / "analytics" / "methods").glob("*/**/method.py")}
    assert folders == {method.name for method in METHODS}
    assert [page.method for page in METHOD_PAGES] == list(METHODS)


@pytest.mark.parametrize("section", SECTIONS)
def test_every_setting_is_documented(section):
    fields = SECTIONS[section].model_fields
    text = (ROOT / "docs" / DOCUMENTED_IN[section]).read_text(encoding="utf-8")
    own = [name for name in fields if section == "flow" or name not in Source.model_fields]
    assert [name for name in own if f"`{name}`" not in text] == []
    assert [name for name, field in fields.items() if not (field.title and field.description)] == []


def test_every_part_of_the_report_is_documented():
    text = (ROOT / "docs" / "reports.md").read_text(encoding="utf-8")
    assert [name for name in ReportSettings.model_fields if f"`{name}`" not in text] == []


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    texts = {page: page.read_text(encoding="utf-8") for page in pages}
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)]+)", texts[page])]

    def leads_somewhere(page, link):
        path, _, anchor = link.partition("#")
        target = (page.parent / path).resolve() if path else page
        headings = re.findall(r"^#+ (.*)", texts.get(target, ""), re.MULTILINE)
        anchors = {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
        return target.exists() and (not anchor or anchor in anchors)

    assert links
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def test_every_public_function_says_what_it_does():
    silent = []
    for path in (path for layer in FORBIDDEN for path in (ROOT / layer).rglob("*.py")):
        top = [node for node in ast.parse(path.read_text(encoding="utf-8")).body if _is_public(node)]
        methods = [node for owner in top if isinstance(owner, ast.ClassDef) for node in owner.body]
        functions = [node for node in top + methods if isinstance(node, ast.FunctionDef) and _is_public(node)]
        silent += [f"{path.name}: {node.name}" for node in functions if not ast.get_docstring(node)]
    assert silent == []


def _is_public(node):
    return not getattr(node, "name", "_").startswith("_")
