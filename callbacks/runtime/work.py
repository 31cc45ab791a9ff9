"""What a task hands to the runner, and what comes back to the page."""

import logging
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from gou_core.errors import InputError

Answer = dict[str, Any]

CRASHED = "Something went wrong on the server; nothing of yours was lost. Try again."


@dataclass(frozen=True)
class Work:
    """`finish` gives the answer. `parts` only fill the cache for it, so any worker may take any."""

    finish: Callable[[], Answer]
    seconds: float = 0.0  # of one core, roughly
    parts: Sequence[Callable[[], object]] = ()


def refusal(error: InputError) -> Answer:
    choices = list(getattr(error, "choices", ()))
    return {"error": {"message": str(error), "field": error.setting, "choices": choices}}


def failure(message: str) -> Answer:
    return {"error": {"message": message, "retry": True}}


def log_crash(error: BaseException) -> None:
    """Where it happened, but not the error's own text: that may quote a user's data."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("gou").error("%s raised at\n%s", type(error).__name__, frames)
