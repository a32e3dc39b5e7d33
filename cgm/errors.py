"""What the toolkit raises and warns."""


class InputError(ValueError):
    """The input or the request cannot be answered. Raised on every rank at once; commands exit with 2."""


class RunError(RuntimeError):
    """The run failed for a reason outside the input, such as a full disk. Commands exit with 3."""


class InputWarning(UserWarning):
    """The input is odd, but was read."""
