"""The two kinds of page in a case."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.errors import InputError
from cache.engine import NotReady
from components.ui.blocks import Block, Exhibit, Note, Problem, Waiting, attempt, flattened
from components.ui.view import View

Builder = Callable[[Study], Sequence[Block]]


@dataclass(frozen=True)
class LivePage:
    """Follows its controls. A builder may let InputError and NotReady pass: the page then says so."""

    slug: str
    title: str
    sections: tuple[str, ...]  # the settings that its numbers depend on, besides the flow data's
    answer: Builder  # the sentence and the numbers: quick, and without figures
    exhibits: Builder
    controls: Callable[[View], Sequence[Component]] | None = None
    activity: str = "Calculating"

    @property
    def subject(self) -> str:
        """The section whose result this page shows."""
        return self.slug if self.slug in self.sections else self.sections[0]

    def opening(self, study: Study) -> list[Block]:
        """The answer, and what the reading of the flow data assumed, if the answer rests on it."""
        blocks = list(self.answer(study))
        if self.slug != "data" and any(map(study.uses_flow, self.sections)):
            with suppress(InputError, NotReady):
                blocks += [Note(text) for text in study.flow.assumptions]
        return blocks

    def blocks(self, study: Study) -> list[Block]:
        answer = attempt(lambda: self.opening(study), activity=self.activity)
        exhibits = attempt(lambda: self.exhibits(study), activity=self.activity)
        return answer if len(exhibits) == 1 and _same_hitch(exhibits[0], answer) else answer + exhibits

    def exhibit(self, study: Study, key: str) -> Exhibit | None:
        blocks = flattened(self.blocks(study))
        return next((block for block in blocks if isinstance(block, Exhibit) and block.key == key), None)


@dataclass(frozen=True)
class FormPage:
    slug: str
    title: str
    body: Callable[[View], Sequence[Component]]


def _same_hitch(block: Block, others: Sequence[Block]) -> bool:
    if isinstance(block, Waiting):
        return any(isinstance(other, Waiting) and other.job.key == block.job.key for other in others)
    return isinstance(block, Problem) and block in others
