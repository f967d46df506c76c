"""The exception tree."""


class ExactFSCLPError(Exception):
    """The base of every error that exactfsclp raises on purpose."""


class InputError(ExactFSCLPError, ValueError):
    """A file, argument or option cannot be used. The message names the place and the cause."""


class InternalError(ExactFSCLPError):
    """An answer failed its own proof. This is a bug in exactfsclp, and the answer is withheld."""
