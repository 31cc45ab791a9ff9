"""What can go wrong on the server, beside a user's input."""

import logging
import traceback

CRASHED = "Something went wrong on the server; nothing of yours was lost. Try again."


class UnavailableError(Exception):
    """Something the server needs is down, or full, for now. The page says so and tries again."""


class CrashError(Exception):
    """A job failed by a fault of ours, which is in the log already."""


def log_crash(error: BaseException) -> None:
    """Where it happened, but not the error's own text: that may quote a user's data."""
    if not isinstance(error, CrashError):
        frames = "".join(traceback.format_tb(error.__traceback__))
        logging.getLogger("gou").error("%s raised at\n%s", type(error).__name__, frames)
