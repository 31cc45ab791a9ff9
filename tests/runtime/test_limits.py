import pytest

from callbacks.runtime.config import Config
from gou_core import InputError
from layouts import ids, learn, study
from layouts.analyse import panels as analyse
from tests.runtime.asking import ask, csv_of, visitor_of

WALK = "1_0_0.3_0"


@pytest.mark.parametrize(
    ("config", "panel", "fields", "field", "message"),
    [
        ({}, "fit", {"regimes": WALK, "duration": 5000}, "duration", "GOU_MAX_OBSERVATIONS"),
        ({}, "study", {"durations": "5000", "runs": 2}, "durations", "GOU_MAX_OBSERVATIONS"),
        ({}, "fit", {"example": "wti", "basis": "yearly:7"}, "basis", "13 basis terms"),
        ({"max_basis_terms": 2}, "fit", {"example": "wti", "basis": "own"}, "terms", "2 basis"),
        ({}, "fit", {"regimes": WALK, "true_basis": "yearly:99"}, "true_basis", "basis terms"),
        ({}, "fit", {"example": "wti", "max_changes": 51}, "max_changes", "GOU_MAX_CHANGES"),
        ({}, "curve", {"example": "wti", "changes": "count", "n_changes": 60}, "n_changes", "50"),
        (
            {},
            "tab",
            {"tab": "noise", "example": "wti", "replicates": 10**6},
            "replicates",
            "1,999 replicates",
        ),
        ({}, "study", {"runs": 5000}, "runs", "GOU_MAX_RUNS"),
        ({}, "study", {"runs": 9000, "durations": "3000"}, None, "Reduce the length"),
        (
            {"max_job_seconds": 0.25},
            "tab",
            {"tab": "noise", "example": "wti", "replicates": 999},
            None,
            "Reduce",
        ),
        ({}, "fit", {"example": "wti", "change_points": "1," * 40_000}, None, "too long"),
        (
            {},
            "fit",
            {
                "regimes": WALK,
                "duration": 99,
                "min_length": 3,
                "method": "pelt",
                "penalty": "number",
                "phi": 0,
            },
            "min_length",
            "Raise h",
        ),
        ({}, "lesson", {"lesson": "noise", "shortest": 1}, None, "runs from 10 to 300"),
    ],
)
def test_past_a_limit_the_answer_says_what_to_reduce(
    make_services, config, panel, fields, field, message
):
    reply = ask(make_services(**config), panel, **fields)
    assert message in reply.message
    assert reply.field_at_fault == field


def test_an_upload_is_limited_in_bytes_and_in_observations(make_services):
    small = make_services(max_upload_mb=0.001)
    assert "larger than the limit" in visitor_of(small).upload(csv_of())["error"]
    damaged = visitor_of(small).call("uploaded.data", {("upload", "contents"): "data:;base64,%%%"})
    assert "damaged on its way" in damaged["uploaded"]["data"]["error"]

    short = make_services(max_observations=500)
    token = short.uploads.keep("a.csv", csv_of())
    assert "limit of 500 observations" in ask(short, "fit", upload=token).message
    assert ask(short, "fit", upload=token, frequency="weekly").state == "ready"


@pytest.mark.parametrize("stored", [3, "example=wti", ["wti"]])
def test_a_request_that_the_page_would_not_send_is_refused(make_services, stored):
    assert "Reload" in ask(make_services(), "study", {ids.STUDY_STARTED: stored}).message


@pytest.mark.parametrize(
    "text", ["", "x", "-1", "0", "1e999", "nan", "1/0", "9" * 400, "1e-320", "٣", "1e18"]
)
@pytest.mark.slow
def test_nonsense_in_any_field_is_a_result_or_a_refusal_and_never_a_crash(make_services, text):
    visitor = visitor_of(make_services())
    opened = {"changes": "count", "penalty": "number", "sigma": "known", "basis": "own"}
    pages = [
        ("fit", analyse.DEFAULTS, {"example": "tbill"} | opened),
        (
            "fit",
            analyse.DEFAULTS,
            {"regimes": WALK, "duration": 1, "changes": "dates", "change_points": "99"},
        ),
        ("tab", analyse.VIEWS, {"example": "tbill", "tab": "model"}),
        ("study", study.DEFAULTS, {"runs": 2, "durations": 1}),
        ("lesson", learn.DEFAULTS, {}),
    ]
    for panel, names, base in pages:
        for name in names:
            reply = visitor.ask(panel, **base | {name: text})
            assert reply.state in ("ready", "refused"), (panel, name)


def test_limits_are_set_by_variables():
    given = {"GOU_MAX_CHANGES": "7", "GOU_CACHE_HOURS": "0.5", "GOU_CACHE_DIR": "there"}
    assert Config.from_environment(given) == Config(
        max_changes=7, cache_hours=0.5, cache_dir="there"
    )
    with pytest.raises(InputError, match="GOU_MAX_QUEUE must be a whole number above 0"):
        Config.from_environment({"GOU_MAX_QUEUE": "many"})


def test_a_long_history_is_not_charged_anew_for_each_horizon(make_services):
    fields = {"regimes": WALK, "duration": 32, "step": 0.001, "since": 30_000}
    assert ask(make_services(max_job_seconds=10), "monitor", **fields).state == "ready"
