"""A study as fields."""

import re

from gou_core.errors import InputError
from gou_core.links import analysis, scenario
from gou_core.links.fields import Fields, number_text, optional_number, parse_number
from gou_core.study.plan import Plan

_SEARCH = ("penalty", "phi", "sigma", "known_sigma", "volatility", "seed")

DEFAULTS = {
    **{
        name: text
        for name, text in scenario.PRESETS["Case 1, 2 changes"].items()
        if name != "duration"
    },
    "durations": "5, 10, 20",
    "runs": "200",
    "min_share": "",
    "max_changes": "",
    **{name: analysis.SETTING_DEFAULTS[name] for name in _SEARCH},
}


def plan_from(fields: Fields) -> Plan:
    texts = re.findall(r"[^,;\s]+", fields["durations"]) or [""]
    try:
        return Plan.of(
            scenario.scenario_from({**fields, "duration": texts[0]}),
            parse_number(fields["runs"], "runs"),  # type: ignore[arg-type]
            [parse_number(text, "durations") for text in texts],
            optional_number(fields, "min_share"),
            optional_number(fields, "max_changes"),  # type: ignore[arg-type]
            penalty=analysis.penalty_from(fields),
            sigma=analysis.sigma_from(fields),
            volatility=fields["volatility"],
            seed=optional_number(fields, "seed") or 0,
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
        "min_share": number_text(plan.min_share),
        "max_changes": str(plan.search.max_changes),
        "volatility": plan.search.volatility,
        "seed": str(plan.search.seed),
        **analysis.noise_fields(plan.search),
    }
