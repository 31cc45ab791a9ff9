"""A paragraph for a write-up, which names the settings that were used."""

from gou_core.changes.result import Result
from gou_core.changes.words.wording import settings_rows
from gou_core.inference.criteria import penalty_name
from gou_core.phrases import counted


def method_paragraph(result: Result) -> str:
    settings, rows = result.settings, dict(settings_rows(result))
    shared = f" All regimes share {rows['In all regimes']}." if "In all regimes" in rows else ""
    tests = (
        f"tests at the {100 * settings.level:g}% level, against {settings.replicates} series "
        f"simulated with no change (seed {settings.seed})"
    )
    how = f"An exact search chose their number and dates by {penalty_name(settings.penalty)}."
    if settings.change_points is not None:
        how = "Their dates were given."
    elif settings.n_changes is not None:
        how = "Their number was given, and a search chose their dates."
    elif settings.is_automatic:
        how = f"They are those that pass {tests}."
    if result.model.likelihood.design.columns.shared_count > 1:
        how = how.replace("An exact", "A")
    extent = rows["Observations"].replace(", from", " observations from")
    grades = "" if settings.is_automatic else f" Each was then graded by {tests}."
    return (
        f"A generalised Ornstein-Uhlenbeck process (Chen, Mamon and Davison) was fitted to "
        f"{'the logs of ' if settings.log else ''}{result.name}, with {extent}, "
        f"and a time step of {rows['Time step Δt']}. "
        f"The drift's basis is: {rows['Basis']}.{shared} "
        f"The volatility is {rows['Volatility']}. The fit has "
        f"{counted(result.n_changes, 'change point')}, with regimes of at least h = "
        f"{rows['Shortest regime h']}. {how}{grades}"
    )
