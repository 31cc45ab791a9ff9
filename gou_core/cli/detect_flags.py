"""The flags of `gou detect`. One left out keeps its default, or its saved value."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from gou_core.cli.terminal import flag

_data = partial(flag, "Reading the file")
_model = partial(flag, "Model")
_search = partial(flag, "Search")
_noise = partial(flag, "How sure")
_output = partial(flag, "Output")

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="Price files, or saved analyses.",
        readable=False,
        show_default=False,
    ),
]
Columns = Annotated[
    list[str] | None,
    _data("--column", "A column, or a series in a long file. Repeat it for several.", "NAME"),
]
AllColumns = Annotated[bool, _data("--all-columns", "Analyse every series in each file.")]

Log = Annotated[
    bool | None, _model("--log/--no-log", "Take logs; by default if every value is positive.")
]
Start = Annotated[str | None, _model("--start", "The first date to analyse.", "DATE")]
End = Annotated[str | None, _model("--end", "The last date to analyse.", "DATE")]
Basis = Annotated[
    str | None,
    _model("--basis", "constant, yearly:K, case2, or terms like cos:4steps,sin:0.5years.", "TERMS"),
]
Volatility = Annotated[str | None, _model("--volatility", "constant, regime or local.", "MODEL")]
Dt = Annotated[float | None, _model("--dt", "The time step in years.", "YEARS")]
Sigma = Annotated[str | None, _model("--sigma", "A known σ, or residual.", "SIGMA")]
UnevenSteps = Annotated[
    bool | None, _model("--uneven-steps/--even-steps", "Let each step last as its dates say.")
]
Paper = Annotated[bool, _model("--paper", "Use the window, h and Δt of the paper's Brent study.")]

MinLength = Annotated[int | None, _search("--min-length", "The shortest regime, in steps.", "H")]
Penalty = Annotated[
    str | None,
    _search("--penalty", "sic (the default), aic, hq, lwz, calibrated or a number.", "P"),
]
Method = Annotated[str | None, _search("--method", "sns (the default) or pelt.", "NAME")]
Changes = Annotated[int | None, _search("--n-changes", "A known number of changes.", "M")]
MaxChanges = Annotated[int | None, _search("--max-changes", "The cap for sns; 10 by default.", "M")]
At = Annotated[
    list[str] | None, _search("--at", "Fit a change at this date. Repeat it for several.", "DATE")
]

Significance = Annotated[bool, _noise("--significance", "Test whether noise alone would do this.")]
Level = Annotated[float | None, _noise("--level", "The test's level; 0.05 by default.", "LEVEL")]
Replicates = Annotated[int | None, _noise("--replicates", "Of the test; 199 by default.", "B")]
Seed = Annotated[int | None, _noise("--seed", "Of the test; 0 by default.", "SEED")]
Intervals = Annotated[bool, _noise("--intervals", "Add 95% intervals for the parameters.")]
BiasCorrected = Annotated[bool, _noise("--bias-corrected", "Add them with α corrected for bias.")]
Sensitivity = Annotated[bool, _noise("--sensitivity", "Add what other penalties and h find.")]
Diagnostics = Annotated[bool, _noise("--diagnostics", "Add checks of the residuals.")]

Json = Annotated[bool, _output("--json", "Print JSON.")]
Report = Annotated[Path | None, _output("--report", "Write an HTML report.", "FILE")]
Save = Annotated[Path | None, _output("--save", "Write the data and settings as JSON.", "FILE")]
Workbook = Annotated[Path | None, _output("--workbook", "Write every table as xlsx.", "FILE")]
Output = Annotated[
    Path | None, _output("--output", "Write a row for each series, as CSV or xlsx.", "FILE")
]
