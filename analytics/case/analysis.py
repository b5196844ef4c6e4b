"""An analysis: the data, the parties and each method's settings. An analysis file is one, in TOML."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

import tomli_w
from pydantic import Field, field_validator

from analytics.claim.parties import Event, Plaintiff
from analytics.errors import InputError
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.classwide.settings import ClassSettings
from analytics.methods.curves.settings import CurvesSettings
from analytics.methods.pay.settings import PaySettings
from analytics.methods.selection.settings import SelectionSettings
from analytics.methods.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.settings import SurfaceSettings
from analytics.methods.timing.settings import TimingSettings
from analytics.records.careers.settings import FlowSettings
from analytics.settings import Settings

MAX_PLAINTIFFS = 50
MAX_EVENTS = 20


class Analysis(Settings):
    """A section that was left out holds its defaults, and `has` tells it from one that was given."""

    format: Literal[1] = 1
    title: str = Field("", max_length=200)
    plaintiffs: tuple[Plaintiff, ...] = Field((), max_length=MAX_PLAINTIFFS)
    events: tuple[Event, ...] = Field((), max_length=MAX_EVENTS)
    flow: FlowSettings = FlowSettings()
    surface: SurfaceSettings = SurfaceSettings()
    sensitivity: SensitivitySettings = SensitivitySettings()
    questions: ClassSettings = ClassSettings()
    bands: BandsSettings = BandsSettings()
    curves: CurvesSettings = CurvesSettings()
    pay: PaySettings = PaySettings()
    selection: SelectionSettings = SelectionSettings()
    anticipatory: TimingSettings = TimingSettings()

    @field_validator("format", mode="before")
    @classmethod
    def _refuse_newer_formats(cls, value: Any) -> Any:
        if isinstance(value, int) and value > 1:
            raise ValueError("this was written by a newer Prima Facie. Upgrade to read it")
        return value

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            content = path.read_bytes()
            marked_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
            return cls.parse(tomllib.loads(content.decode("utf-16" if marked_utf16 else "utf-8-sig")))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        except UnicodeDecodeError:
            raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{path} is not valid TOML: {error}.") from None

    def has(self, section: str) -> bool:
        return section in self.model_fields_set

    def given(self) -> dict[str, Any]:
        """The parts that were given, as JSON values with every setting spelled out."""
        return self.model_dump(mode="json", include=self.model_fields_set | {"format"})

    def to_toml(self) -> str:
        return tomli_w.dumps(self.model_dump(include=self.model_fields_set | {"format"}, exclude_none=True))

    def replace(self, **parts: Any) -> Self:
        return self.parse(self.given() | parts)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """With changes such as {"surface.roughness": 10}. None puts a setting back to its default."""
        parts: dict[str, dict[str, Any]] = {}
        for path, value in changes.items():
            section, _, name = path.partition(".")
            if section not in SECTIONS or not name:
                raise InputError(f"Setting “{path}”: there is no such setting.")
            if section not in parts:
                parts[section] = getattr(self, section).model_dump(mode="json")
            values = parts[section]
            if value is None:
                values.pop(name, None)
            else:
                values[name] = value
        # Only the touched sections are checked again: this runs at every move of a slider.
        return self.model_copy(update={name: SECTIONS[name].parse(parts[name], name) for name in parts})

    def differences(self, base: "Analysis") -> dict[str, Any]:
        """The changes that turn the settings of `base` into these."""
        ours, theirs = self.model_dump(mode="json"), base.model_dump(mode="json")
        return {
            f"{section}.{name}": value
            for section in SECTIONS
            for name, value in ours[section].items()
            if value != theirs[section][name]
        }


SECTIONS: dict[str, type[Settings]] = {
    name: type(field.default)
    for name, field in Analysis.model_fields.items()
    if isinstance(field.default, Settings)
}
