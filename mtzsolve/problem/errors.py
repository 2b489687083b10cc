"""Errors, each with the exit code that it earns."""


class InputError(ValueError):
    """A bad file or option. The message names the place and the mend."""

    exit_code = 2


class InternalError(RuntimeError):
    """Our own fault, such as a method that offers an invalid itinerary."""

    exit_code = 1
