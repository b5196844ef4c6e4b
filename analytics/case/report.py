"""The `[report]` section: what the expert writes and chooses. No result depends on it."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from analytics.settings import Settings

MAX_OPINIONS = 30
MAX_EXHIBITS = 60
MAX_CITED = 1000
MAX_CLAIMS = 5
MAX_EDITS = 1000
LONGEST_TEXT = 30_000
LONGEST_LINE = 200
LONGEST_KEY = 330  # with the name of its claim
CITATION = re.compile(r"\{(?P<kind>number|exhibit): *(?P<key>[^{}\n]{1,330}?) *\}")
# The parts, besides the opinions, that may cite a number or an exhibit.
CITING = ("assignment", "considered")

Long = Annotated[str, Field(max_length=LONGEST_TEXT)]
Line = Annotated[str, Field(max_length=LONGEST_LINE)]
Key = Annotated[str, Field(max_length=LONGEST_KEY)]


def _text(title: str, description: str, longest: int = LONGEST_TEXT) -> Any:
    return Field("", max_length=longest, title=title, description=description)


class ReportedClaim(Settings):
    """One of a report's claims. On the server it is the saved scenario of that name."""

    name: str = Field(min_length=1, max_length=120)
    # On the command line, an analysis file in the same folder; left out, the one that holds the report.
    file: str = Field("", max_length=LONGEST_LINE, pattern=r"^(\w[\w .-]*\.toml)?$")


class Edit(Settings):
    """The expert's change to one drafted paragraph."""

    claim: Line = ""
    draft: Long  # as the expert last saw it
    text: Long = ""  # their own words, with the draft's numbers in braces; empty strikes the paragraph


class ReportSettings(Settings):
    """The expert's own text, and their choice of claims, analyses and exhibits."""

    court: str = _text("Court", "As it heads the caption.", 500)
    parties: str = _text("Parties", "As the caption names them, line by line.", 5000)
    case_number: str = _text("Case number", "As the court writes it.", LONGEST_LINE)
    author: str = _text("Expert's name", "Who signs the report.", LONGEST_LINE)
    assignment: str = _text("Assignment", "Who retained you, and what you were asked to do. Optional.")
    opinions: tuple[Long, ...] = Field(
        (),
        max_length=MAX_OPINIONS,
        title="Opinions",
        description="Each one's first paragraph is the opinion, and the rest are its basis and reasons.",
    )
    considered: str = _text(
        "Other material considered", "Anything besides the data files, one item a line. Optional."
    )
    qualifications: str = _text("Qualifications", "Your training and experience.")
    publications: str = _text("Publications", "All of the previous 10 years, one a line, or “None”.", 100_000)
    testimony: str = _text(
        "Earlier testimony",
        "Every other case in which you testified as an expert, at trial or by deposition, in the previous "
        "4 years, one a line, or “None”.",
    )
    compensation: str = _text("Compensation", "What you are to be paid for the study and your testimony.")
    claims: tuple[ReportedClaim, ...] = Field(
        (), max_length=MAX_CLAIMS, title="Claims", description="Left out, the report is of one analysis."
    )
    default_claim: Line = Field(
        "", title="Default claim", description="The claim of whatever names none. Left out, the first."
    )
    left_out: tuple[Line, ...] = Field(
        (), max_length=50, title="Analyses", description="The pages whose analyses the report leaves out."
    )
    edits: tuple[Edit, ...] = Field(
        (), max_length=MAX_EDITS, title="Drafted paragraphs", description="Those reworded or struck."
    )
    exhibits: tuple[Key, ...] | None = Field(
        None,
        max_length=MAX_EXHIBITS,
        title="Exhibits",
        description="Those of the body, in order. Left out, the usual ones for the case.",
    )
    legend: str = _text("Confidentiality legend", "Printed on every page.", LONGEST_LINE)
    pseudonyms: bool = Field(
        False, title="Pseudonyms", description="Shows the plaintiffs as Plaintiff 1, Plaintiff 2 and so on."
    )
    cited: dict[Key, Line] = Field(
        default={},
        max_length=MAX_CITED,
        title="Cited values",
        description="Each cited number as the expert last saw it, so that a change can be flagged.",
    )

    @field_validator("claims")
    @classmethod
    def _named_apart(cls, claims: tuple[ReportedClaim, ...]) -> tuple[ReportedClaim, ...]:
        if len({one.name for one in claims}) < len(claims):
            raise ValueError("two claims have the same name")
        return claims

    def claim_meant(self, name: str = "") -> str:
        """The claim that an edit or a citation is of, given the name that it bears, if any."""
        return name or (self.default_claim or self.claims[0].name if self.claims else "")

    def citing_texts(self) -> Iterator[tuple[str, str]]:
        """The name and the text of each part that may cite, but for edits to claims that are not reported."""
        yield from ((f"Opinion {number}", text) for number, text in enumerate(self.opinions, 1))
        yield from ((title_of(name), getattr(self, name)) for name in CITING)
        reported = [one.name for one in self.claims] or [""]
        edits = (one for one in self.edits if self.claim_meant(one.claim) in reported)
        yield from ((title_of("edits"), edit.text) for edit in edits)

    def citations(self, kind: Literal["number", "exhibit"]) -> dict[str, list[str]]:
        """The key of each number or exhibit that the text cites, with the names of the parts that do."""
        places: dict[str, dict[str, None]] = {}
        for name, text in self.citing_texts():
            for match in CITATION.finditer(text):
                if match["kind"] == kind:
                    places.setdefault(match["key"], {})[name] = None
        return {key: list(names) for key, names in places.items()}


def title_of(part: str) -> str:
    """What the Report page calls a part of the report."""
    return ReportSettings.model_fields[part].title or part


def paragraphs(text: str) -> list[str]:
    """A text's paragraphs, which blank lines separate, each on one line."""
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]


def lines(text: str) -> list[str]:
    """A text's lines that are not blank."""
    return [line.strip() for line in text.splitlines() if line.strip()]


def opinion_and_basis(text: str) -> tuple[str, str]:
    """An opinion's first paragraph, and the rest."""
    opinion, *basis = re.split(r"\n\s*\n", text, maxsplit=1)
    return opinion.strip(), "".join(basis).strip()
