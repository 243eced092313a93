"""The one error that Yure raises for input it cannot use."""


class InputError(ValueError):
    """Input that cannot be used. `str(error)` names the cause in words meant for the user."""
