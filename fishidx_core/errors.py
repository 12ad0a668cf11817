"""The one kind of error that users are meant to see."""


class InputError(ValueError):
    """The data or settings can't give an answer. The message says why, in the user's words."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


class Missing(InputError):
    """The one thing to ask for next."""

    def __init__(self, question: str, *any_of: str) -> None:
        super().__init__(question)
        self.any_of = any_of
