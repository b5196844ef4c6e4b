"""The `[explanations]` section. The explanations themselves are the comparison's."""

from typing import Literal

from pydantic import Field

from analytics.methods.method import MethodSettings
from analytics.settings import FOLLOWS_THE_BAR


class ExplanationsSettings(MethodSettings):
    """Which records are explained, the order in which the explanations enter, and the level."""

    source: Literal["flow", "table"] | None = Field(
        None,
        title="Data",
        description="The flow data, or Selection's list of decisions. Left out, the flow data, if any.",
    )
    order: tuple[str, ...] = Field(
        (),
        max_length=12,
        title="Order of entry",
        description="Columns, “(within)” and “(tenure)”. Those not named follow in the comparison's order.",
    )
    beyond_control: tuple[str, ...] = Field(
        (),
        max_length=20,
        title="Not set by the employer",
        description="Columns, such as education, that cannot themselves carry the employer's bias.",
    )
    level: float = Field(
        0.95,
        ge=0.5,
        le=0.999,
        title="Confidence level",
        description="Of every interval. At 0.95 it follows the case's significance level.",
        json_schema_extra=FOLLOWS_THE_BAR,
    )

    @property
    def needs(self) -> Literal["flow", "table"]:
        """The kind of data asked for. A case without flow data falls back on its list of decisions."""
        return self.source or "flow"
