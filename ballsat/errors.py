"""The exceptions: faults that a user can cure, and a search that was stopped."""

CPU_LIMIT = "the processor time limit was reached"
MEMORY_LIMIT = "the memory limit was reached"
OUT_OF_MEMORY = "out of memory"
KILLED = "the workers keep being killed, perhaps for memory"
CONFLICT_LIMIT = "the limit on conflicts was reached"


class BallsatError(Exception):
    """A fault that the user can cure. The message names the cause and the cure."""


class InputError(BallsatError, ValueError):
    """A formula, centre or argument that cannot be used."""


class WrongModel(BallsatError):
    def __str__(self) -> str:
        return (
            "a search returned an assignment that is no model; "
            "this is a fault in ballsat, so please report it with the formula"
        )


class Stopped(BaseException):
    """A signal or a limit ended the search. The message says which."""


def poll() -> None:
    """Let pending signal handlers run.

    Python runs them only between bytecodes, so long compiled loops call this uncompiled function.
    """
