"""The `[sensitivity]` section. The current prior and the threshold are those of `[surface]`."""

from typing import Literal

from pydantic import Field

from analytics.methods.method import MethodSettings
from analytics.methods.surface.settings import PosteriorSettings
from analytics.settings import DISPLAY_ONLY


class SensitivitySettings(MethodSettings):
    """Any pinned setting, and what the page draws."""

    pinned: PosteriorSettings | None = Field(
        None,
        title="Pinned setting",
        description="Surface settings to compare with the current ones. Those left out have their defaults.",
    )
    view: Literal["flat", "3d"] = Field(
        "flat",
        title="View",
        description="How the pinned and the current surface are drawn.",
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
