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

_CLIENT = re.compile(r"[0-9a-f]{32}")


def answer_panel(services: Services, panel: Any, sent: Any) -> Answer:
    """`sent` holds the page's random name, a serial number, and the question (None to cancel)."""
    sent = sent if isinstance(sent, dict) else {}
    try:
        answer = _answer(services, panel, sent.get("client"), sent.get("question"))
    except InputError as error:
        answer = refusal(error)
    except UnavailableError as error:
        answer = {"unavailable": str(error)}
    except Exception as error:  # unanswered, the page would go on asking
        log_crash(error)
        answer = failure(CRASHED)
    return answer | {"panel": panel, "serial": sent.get("serial")}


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
