"""What is raised with a message for the user. The add-on needs these before it needs NumPy."""


class ExplainedError(Exception):
    """Its message is written for the user."""


class InputError(ExplainedError, ValueError):
    """Input that cannot be used."""


class ProofError(ExplainedError, RuntimeError):
    """A guaranteed figure failed its own check, and is withheld."""
