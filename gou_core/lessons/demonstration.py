"""What a lesson shows, and the simulated series from which most lessons make it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from gou_core.changes.result import Result
from gou_core.changes.running import run
from gou_core.data.dataset import Dataset
from gou_core.formats.links.analysis import PUBLISHED_FIELDS, fields_for, simulation_fields
from gou_core.formats.links.scenario import scenario_fields
from gou_core.model.scenarios import Scenario, true_changes
from gou_core.model.simulation import simulate
from gou_core.present.theme import Figure
from gou_core.settings.analysis import Settings

SEED = 1


class Link(NamedTuple):
    fields: dict[str, str]
    label: str = "Open this in Analyse"
    page: str = "Analyse"


@dataclass(frozen=True)
class Demonstration:
    figures: list[Figure]
    reading: str
    links: list[Link]  # each gives the result of a figure again


def simulated(scenario: Scenario, seed: int) -> Dataset:
    return Dataset(simulate(scenario, seed), planted=true_changes(scenario))


def fit_to(scenario: Scenario, seed: int, **settings: Any) -> Result:
    return run(simulated(scenario, seed), Settings.of(published=True, dt=scenario.dt, **settings))


def fields_of(scenario: Scenario, seed: int, **settings: Any) -> dict[str, str]:
    return simulation_fields(scenario_fields(scenario)) | {"path": str(seed)} | fields_for(settings)


def link_to_fit(scenario: Scenario, seed: int, **settings: Any) -> Link:
    """It opens what `fit_to` gives."""
    return Link(PUBLISHED_FIELDS | fields_of(scenario, seed, **settings))
