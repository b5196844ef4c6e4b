"""The one kind of failure that users are meant to read."""

from analytics.notices import Notice, Remedy, Seriousness

LACKS_FILE = "lacks-file"


class InputError(Exception):
    """The data or settings cannot be analysed. As text it is the cause, and then what to do about it.

    A setting is named by its key in backticks, which a page replaces with the setting's label.
    """

    code = "no-result"  # of its notice

    def __init__(self, cause: str, remedy: Remedy | str | None = None) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = Remedy(remedy) if isinstance(remedy, str) else remedy

    @property
    def notice(self) -> Notice:
        """The error as a notice, for where it is told in place of a result."""
        return Notice(self.code, self.cause, self.remedy, Seriousness.SERIOUS)

    def __str__(self) -> str:
        return self.remedy.after(self.cause) if self.remedy else self.cause


class Unsettled(InputError):
    """The file can be read once a setting, which the message names, settles how."""


class NoData(InputError):
    """A sheet or file is empty, hidden or only notes, so nothing is lost by passing over it."""


class Lacking(InputError):
    """A file that an analysis needs was never given. `needs` says which, and `key` where it is named."""

    code = LACKS_FILE

    def __init__(self, needs: str, key: str) -> None:
        super().__init__(needs, f"Add it on the Case page, or as {key}.")
        self.args = needs, key
        self.needs, self.key = needs, key
