"""Rules that hold for the whole tree."""

import ast
import re
from pathlib import Path

import pytest

from analytics.case.analysis import SECTIONS
from analytics.records.source import Source

ROOT = Path(__file__).resolve().parents[1]
FORBIDDEN = {
    "analytics": {"app", "components", "cache", "dash", "flask", "plotly", "diskcache", "sqlite3"},
    "cache": {"app", "components", "dash", "flask", "plotly"},
    "components": {"app"},
}
DOCUMENTED_IN = {"flow": "data-formats.md"} | {
    name: f"methods/{name}.md" for name in SECTIONS if name != "flow"
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_run_one_way(layer):
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    assert [(path.name, name) for path in paths for name in imported(path) if name in FORBIDDEN[layer]] == []


@pytest.mark.parametrize("section", SECTIONS)
def test_every_setting_is_documented(section):
    fields = SECTIONS[section].model_fields
    text = (ROOT / "docs" / DOCUMENTED_IN[section]).read_text(encoding="utf-8")
    own = [name for name in fields if section == "flow" or name not in Source.model_fields]
    assert [name for name in own if f"`{name}`" not in text] == []
    assert [name for name, field in fields.items() if not (field.title and field.description)] == []


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
