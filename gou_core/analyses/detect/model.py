"""A sample and its regression, ready for any search, and the limits that its length sets."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from gou_core.arrays import Points
from gou_core.data.dataset import Dataset
from gou_core.data.labels import label_text, position_of
from gou_core.data.sample import Sample, within_range
from gou_core.errors import InputError
from gou_core.inference.likelihood import Likelihood
from gou_core.inference.seasons import Season, find_seasons
from gou_core.model.basis import Basis
from gou_core.model.design import Design, shortest_segment
from gou_core.settings.analysis import Settings, noise_model

_QUARTER = 63  # trading days: the paper's h


@dataclass(frozen=True, eq=False)
class Model:
    """No `search_only` setting affects it, so h, the penalty and m can change freely."""

    sample: Sample
    basis: Basis
    likelihood: Likelihood

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings) -> "Model":
        chosen = within_range(dataset.series, settings.start, settings.end)
        sample = Sample.prepare(chosen, settings.log, settings.dt)
        _check_length(sample.n, settings.basis)
        values = settings.basis.evaluate(sample.times[:-1])
        settings.basis.check(values, sample.step)

        design = Design(sample.x, values, sample.dt)
        if settings.uneven_steps:
            design = design.with_uneven_steps(sample.relative_steps())
        likelihood = Likelihood.under(noise_model(settings), design, settings.sigma)
        return cls(sample, settings.basis, likelihood)

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def shortest_regime(self) -> int:
        return shortest_segment(self.basis.size)

    @cached_property
    def missed_seasons(self) -> list[Season]:
        """Those that the series has and the model lacks."""
        return find_seasons(self.sample, self.likelihood.design)

    def default_min_length(self) -> int:
        length = min(max(_QUARTER, self.n // 100), self.n // 5)
        period = round(min(self.basis.longest_period(self.sample.step), self.n))
        if length < period <= self.n // 2:
            length = period
        return max(length, self.shortest_regime)

    def min_length(self, settings: Settings) -> int:
        """h, checked against the series and the number of changes asked for."""
        length = settings.min_length or self.default_min_length()
        cap = settings.max_changes if settings.n_changes is None else settings.n_changes
        longest = self.n // 2 if cap else self.n
        if not self.shortest_regime <= length <= longest:
            why = (
                f"is too short to estimate {self.basis.size + 1} coefficients"
                if length < self.shortest_regime
                else f"leaves no room for a change point in {self.n:,} steps"
            )
            raise InputError(
                f"A shortest regime h of {length:,} {why}. Choose h from {self.shortest_regime} "
                f"to {self.n // 2:,}.",
                "min_length",
            )
        if settings.n_changes is not None:
            self._check_changes(settings.n_changes, length)
        return length

    def positions(self, given: tuple[int | str, ...]) -> Points:
        """A user's change points as ascending positions."""
        labels = self.sample.labels
        points = sorted(
            point if isinstance(point, int) else position_of(labels, point, "change_points")
            for point in given
        )
        for point in points:
            if not 0 <= point <= self.n:
                raise InputError(
                    f"Position {point} is outside the series. Use positions from "
                    f"{self.shortest_regime} to {self.n - self.shortest_regime}, or write dates "
                    "and other labels as text.",
                    "change_points",
                )
        for start, end in pairwise((0, *points, self.n)):
            if end - start < self.shortest_regime:
                raise InputError(
                    f"The regime from {label_text(labels[start])} to {label_text(labels[end])} "
                    f"would have {end - start} steps, and needs {self.shortest_regime}. Move the "
                    "change points further from each other and from the ends.",
                    "change_points",
                )
        return tuple(points)

    def _check_changes(self, changes: int, length: int) -> None:
        most = self.n // length - 1
        if changes <= most:
            return
        fitting = self.n // (changes + 1)
        otherwise = f", or lower h to {fitting:,}" if fitting >= self.shortest_regime else ""
        raise InputError(
            f"{changes:,} change points do not fit in {self.n:,} steps when each regime has at "
            f"least h = {length:,}. Ask for at most {most:,}{otherwise}.",
            "n_changes",
        )


def min_length_for(share: float, n: int, basis: Basis) -> int:
    """h, given as a share of n."""
    return max(int(share * n + 1e-6), shortest_segment(basis.size))


def _check_length(n: int, basis: Basis) -> None:
    needed = 2 * shortest_segment(basis.size)
    if n < needed:
        smaller = ", or a basis with fewer terms" if basis.size > 1 else ""
        raise InputError(
            f"The series has too few observations ({n + 1}): a search with this basis needs at "
            f"least {needed + 1}. Use a longer series{smaller}.",
            "data",
        )
