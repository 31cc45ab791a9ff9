"""The settings of a deployment. Each field is read from GOU_<ITS NAME>."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from gou_core.errors import InputError
from gou_core.io import ReadLimits

MB = 1024**2

_LONGEST_HOURS = 10 * 365 * 24  # the file cache writes the time of expiry in 32 bits


@dataclass(frozen=True)
class Config:
    cache_dir: str = ""  # by default, the user's cache folder
    redis_url: str = ""
    cache_mb: float = 2048.0
    cache_hours: float = 168.0
    max_upload_mb: float = 50.0
    max_observations: int = 1_000_000
    max_basis_terms: int = 13
    max_changes: int = 50
    max_replicates: int = 1999
    max_series: int = 1000
    max_runs: int = 10_000
    max_job_seconds: float = 600.0
    max_queue: int = 1000

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Config":
        given: dict[str, Any] = {}
        for field in fields(cls):
            variable = variable_for(field.name)
            if text := environment.get(variable):
                kind = type(field.default)
                given[field.name] = text if kind is str else _positive(text, kind, variable)
        return cls(**given)

    @property
    def read_limits(self) -> ReadLimits:
        return ReadLimits(int(self.max_upload_mb * MB), self.max_observations, self.max_series)

    @property
    def cache_seconds(self) -> int:
        return math.ceil(min(self.cache_hours, _LONGEST_HOURS) * 3600)


def variable_for(name: str) -> str:
    return f"GOU_{name.upper()}"


def _positive(text: str, kind: type, variable: str) -> Any:
    try:
        if 0 < (number := kind(text)) < math.inf:
            return number
    except ValueError:
        pass
    wanted = "a whole number" if kind is int else "a number"
    raise InputError(f"{variable} must be {wanted} above 0; it is {text!r}.")
