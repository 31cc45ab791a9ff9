"""The columns of a design: what each is called, and whether it changes with the regime."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats

ALPHA = "alpha"


class Role(Enum):
    CHANGES = auto()
    SHARED = auto()
    SHARED_LEVEL = auto()  # all regimes share the coefficient's ratio to α


# For each value of the setting `changing`, the role of the basis terms and that of α.
ROLES = {
    "all": (Role.CHANGES, Role.CHANGES),
    "level": (Role.CHANGES, Role.SHARED),
    "speed": (Role.SHARED_LEVEL, Role.CHANGES),
}


def basis_names(basis_size: int) -> list[str]:
    return ["mu", *(f"mu_{k}" for k in range(2, basis_size + 1))]


def coefficient_names(basis_size: int) -> list[str]:
    """The names of the paper's coefficients: each μ, and then α."""
    return [*basis_names(basis_size), ALPHA]


def shortest_segment(terms: int) -> int:
    """The steps needed to fit this many terms and α, with one degree of freedom left."""
    return terms + 2


class Coefficients(NamedTuple):
    mu: Floats  # of each term: the basis, and then the regressors
    alpha: float


@dataclass(frozen=True, eq=False)
class Columns:
    """The role of each column, by name. Coefficient vectors follow this order, constant first."""

    roles: Mapping[str, Role]
    basis_size: int

    @classmethod
    def of(cls, basis_size: int, changing: str, regressors: Mapping[str, Role]) -> "Columns":
        of_basis, of_alpha = ROLES[changing]
        basis = dict.fromkeys(basis_names(basis_size), of_basis)
        return cls({**basis, ALPHA: of_alpha, **regressors}, basis_size)

    @cached_property
    def names(self) -> list[str]:
        return list(self.roles)

    @cached_property
    def alpha_place(self) -> int:
        """The place of α's column, which holds −x."""
        return self.names.index(ALPHA)

    @cached_property
    def terms(self) -> list[int]:
        """The places of every column but α's: the basis terms, and then the regressors."""
        return [place for place in range(len(self.roles)) if place != self.alpha_place]

    @property
    def regressors(self) -> list[str]:
        return [self.names[place] for place in self.terms[self.basis_size :]]

    @cached_property
    def shared_count(self) -> int:
        return len(self.roles) - len(self.having(Role.CHANGES))

    def having(self, role: Role) -> list[int]:
        """The places of the columns with this role."""
        return [place for place, own in enumerate(self.roles.values()) if own is role]

    def split(self, vector: Floats) -> Coefficients:
        return Coefficients(vector[self.terms], float(vector[self.alpha_place]))

    def vector(self, coefficients: Coefficients) -> Floats:
        vector = np.empty(len(self.roles))
        vector[self.terms], vector[self.alpha_place] = coefficients
        return vector

    def by_name(self, coefficients: Coefficients) -> dict[str, float]:
        return dict(zip(self.roles, self.vector(coefficients).tolist(), strict=True))
