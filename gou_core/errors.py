"""What the library raises and warns."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and what would work.

    `setting` names the argument at fault, when there is one, so that a form can show the
    message beside it.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class DataWarning(UserWarning):
    """A file was read, but something in it deserves a look."""


class ModelWarning(UserWarning):
    """A fit was made, but a setting suits the data badly. The message says what to try."""
