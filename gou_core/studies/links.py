"""A study as fields."""

import re

from gou_core.errors import InputError
from gou_core.formats.links import analysis, scenario
from gou_core.settings.analysis import taken_by
from gou_core.settings.declaration import Taker
from gou_core.settings.forms import Switch
from gou_core.settings.text import Fields, number_text, optional_number, parse_number
from gou_core.studies.plan import Plan

_SEARCH = taken_by(Taker.STUDY)
# As published, but for the cap on m, which by default follows from the truth.
_SEARCH_FIELDS = analysis.defaults_of(_SEARCH) | {
    name: analysis.PUBLISHED_FIELDS[name] for name in ("penalty", "sigma")
}

DEFAULTS = {
    **{
        name: text
        for name, text in scenario.PRESETS["Case 1, 2 changes"].items()
        if name != "duration"
    },
    "durations": "5, 10, 20",
    "runs": "200",
    "min_share": "",
    "automatic": "no",
    **_SEARCH_FIELDS,
}


def plan_from(fields: Fields) -> Plan:
    texts = re.findall(r"[^,;\s]+", fields["durations"]) or [""]
    try:
        return Plan.of(
            scenario.scenario_from({**fields, "duration": texts[0]}),
            parse_number(fields["runs"], "runs"),  # type: ignore[arg-type]
            [parse_number(text, "durations") for text in texts],
            optional_number(fields, "min_share"),
            automatic=bool(Switch().read(fields, "automatic")),
            **analysis.given_in({name: fields[name] for name in _SEARCH_FIELDS}),
        )
    except InputError as error:
        error.setting = "durations" if error.setting == "duration" else error.setting
        raise


def plan_fields(plan: Plan) -> dict[str, str]:
    fields = scenario.scenario_fields(plan.scenario)
    del fields["duration"]
    return fields | {
        "durations": ", ".join(map(number_text, plan.durations)),
        "runs": str(plan.runs),
        **Switch().write(plan.automatic, "automatic"),
        "min_share": number_text(plan.min_share),
        **analysis.fields_for({name: getattr(plan.settings, name) for name in _SEARCH}),
    }
