"""The dashboard's sentences as they should read over a signature."""

import re

from components.pages.reported import REPORTED_PAGES

# What only tells the dashboard's user what to do.
PROMPT = re.compile(r"(?:^|(?<=[.?] ))(?:Tick|Untick|Click|Add|Try) [^.]*\.(?: |$)|: set `\w+`[^.]*")
TITLES = "|".join(re.escape(page.title) for page in REPORTED_PAGES)


def on_paper(text: str) -> str:
    """The text without its prompts, and with each page called an analysis."""
    text = re.sub(rf"\bOn the ({TITLES}) page\b", r"In the \1 analysis", PROMPT.sub("", text))
    return re.sub(rf"\b({TITLES}) page\b", r"\1 analysis", text).strip()
