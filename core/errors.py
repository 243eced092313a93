"""The one error that Yure raises for input it cannot use."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause in words meant for the user."""
