"""Saved analyses of earlier formats, brought to today's one version at a time."""

from typing import Any

Content = dict[str, Any]


def migrated(saved: Content) -> Content:
    for step in (_to_2, _to_3, _to_4)[saved["version"] - 1 :]:
        saved = step(saved)
    return saved


def _to_2(saved: Content) -> Content:
    return saved | {"analysis": "detect", "against": None, "unmatched": [0, 0]}


def _to_3(saved: Content) -> Content:
    return saved | {"regressors": [], "lacking": 0}


def _to_4(saved: Content) -> Content:
    """Until then, the defaults were those of `published`."""
    meant: Content = {"published": True, "keep_bad_values": True, "uneven_steps": False}
    if saved["analysis"] == "screen" and not saved["settings"].get("kinds"):
        meant["model"] = "paper"  # its search, with the noise test
    empty = dict.fromkeys(["your_dates", "until", "reach", "read", "label_name", "period"])
    added: Content = {
        "chosen": [],
        "floor": "",
        "cap": "",
        "name": saved.get("column"),
        "by_the_clock": False,
        "by_period": False,
    }
    return empty | added | saved | {"settings": meant | saved["settings"]}
