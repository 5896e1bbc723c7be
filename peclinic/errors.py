"""The one kind of error that is shown to users."""


class InputError(ValueError):
    """A file, setting or entry cannot be used. The message names the cause in plain words."""
