"""The one door through which every panel asks for its job."""

import re
from typing import Any

from callbacks.question import check_form
from callbacks.runtime.services import Services
from callbacks.runtime.store import UnavailableError
from callbacks.runtime.work import CRASHED, Answer, failure, log_crash, refusal
from callbacks.tasks import TASKS
from gou_core.errors import InputError
from gou_core.links.analysis import field_at_fault

ROUTE = "_gou/ask"  # private to the page's scripts

_CLIENT = re.compile(r"[0-9a-f]{32}")


def answer_panel(services: Services, sent: Any) -> Answer:
    """`sent` holds the panel, the page's random name, and the question (None to cancel)."""
    sent = sent if isinstance(sent, dict) else {}
    try:
        return _answer(services, sent.get("panel"), sent.get("client"), sent.get("question"))
    except InputError as error:
        return refusal(error)
    except UnavailableError as error:
        return {"unavailable": str(error)}
    except Exception as error:  # unanswered, the page would go on asking
        log_crash(error)
        return failure(CRASHED)


def _answer(services: Services, panel: Any, client: Any, question: Any) -> Answer:
    if not (isinstance(panel, str) and panel in TASKS and _CLIENT.fullmatch(str(client))):
        raise InputError("The request is not from this page. Reload it.")
    slot = f"{client}:{panel}"
    if question is None:
        services.runner.cancel(slot)
        return {}
    check_form(question)
    fields = question["fields"]
    if fields.get("upload") and panel != "open":
        services.uploads.name(fields["upload"])  # a deleted upload's last answers go with it
    services.start()
    answer = services.runner.ask(slot, panel, question)
    if "error" in answer:
        answer["error"]["field"] = field_at_fault(answer["error"].get("field"), fields)
    if "pending" in answer and not services.warm.is_set():
        answer["note"] = "Compiling the search. This happens only once."
    return answer
