"""The `[promotions]` section: what counts as a promotion, and who could have had one."""

from pydantic import Field, field_validator

from analytics.settings import Settings


class PromotionSettings(Settings):
    """A promotion is one of `actions` if any are given, and otherwise a rise in `column`."""

    column: str | None = Field(
        None,
        max_length=500,
        title="Grade column",
        description="A rise in it is a promotion, unless actions are named.",
    )
    actions: tuple[str, ...] = Field(
        (),
        max_length=50,
        title="Actions that are promotions",
        description="The job history's own names for a promotion.",
    )
    min_days_in_grade: int = Field(
        0,
        ge=0,
        le=7300,
        title="Least days in grade",
        description="Nobody is in a pool until they have held their grade so long.",
    )

    @field_validator("actions", mode="before")
    @classmethod
    def _as_texts(cls, values: object) -> object:
        """Codes may be written as numbers, and one action needs no list."""
        values = [values] if isinstance(values, str | int) else values
        return tuple(map(str, values)) if isinstance(values, list | tuple) else values
