"""The one kind of failure that users are meant to read."""


class InputError(Exception):
    """The data or settings cannot be analysed. The message names the cause and what to do."""


class Unsettled(InputError):
    """The file can be read once a setting, which the message names, settles how."""


class NoData(InputError):
    """A sheet or file is empty, hidden or only notes, so nothing is lost by passing over it."""


class Lacking(InputError):
    """A file that an analysis needs was never given. `needs` says which, and `key` where it is named."""

    def __init__(self, needs: str, key: str) -> None:
        super().__init__(needs, key)
        self.needs, self.key = needs, key

    def __str__(self) -> str:
        return f"{self.needs} Add it on the Case page, or as {self.key}."
