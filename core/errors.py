"""What is raised with a message for the user. The add-on needs these before it needs NumPy."""


class ExplainedError(Exception):
    """Its message is written for the user."""


class InputError(ExplainedError, ValueError):
    """Input that cannot be used."""


class ProofError(ExplainedError, RuntimeError):
    """A guaranteed figure failed its own check, and is withheld."""


class PlacedError(InputError):
    """Input that is at fault in certain `places`, which can be marked."""

    def __init__(self, message: str, places: list[list[float]]) -> None:
        super().__init__(message)
        self.places = places
