"""The `[sensitivity]` section. The current prior and the threshold are those of `[surface]`."""

from typing import Literal

from pydantic import Field

from analytics.settings import DISPLAY_ONLY, Settings
from analytics.surface.settings import PosteriorSettings


class SensitivitySettings(Settings):
    pinned: PosteriorSettings | None = Field(
        None,
        title="Pinned setting",
        description="Surface settings to compare with the current ones. Those left out have their defaults.",
    )
    compared: Literal["probability", "odds_ratio"] = Field(
        "probability",
        title="Compare",
        description="What the pinned and the current surface show.",
        json_schema_extra=DISPLAY_ONLY,
    )
    plaintiff: int = Field(
        1,
        ge=1,
        le=50,
        title="Plaintiff",
        description="The plaintiff of the opening sentence, by place in the list.",
        json_schema_extra=DISPLAY_ONLY,
    )
    basis_vector: int = Field(
        7,
        ge=1,
        le=30,
        title="Basis surface",
        description="Which of the prior's building blocks to draw; the first is the broadest.",
        json_schema_extra=DISPLAY_ONLY,
    )
