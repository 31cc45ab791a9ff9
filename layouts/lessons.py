"""The words, formulas and sliders of the lessons. The library makes their figures."""

from dataclasses import dataclass

from gou_core.lessons.search import ONE_CHANGE, ONE_CHANGE_MARGIN


@dataclass(frozen=True)
class Slider:
    label: str
    least: float
    most: float
    step: float
    default: float


@dataclass(frozen=True)
class Lesson:
    tab: str
    title: str
    text: str
    formula: str  # TeX
    sliders: dict[str, Slider]


LESSONS = {
    "reversion": Lesson(
        "Reversion",
        "Mean reversion",
        "Some series wander, but are always pulled back: when oil is dear, people drill more and "
        "burn less. In this model the pull grows with the distance from the long-run level μ / α. "
        "The speed α says how hard it pulls, and σ how hard the noise pushes. Lower α to 0 and "
        "watch the level lose its grip.",
        r"dX = (\mu - \alpha X)\,dt + \sigma\,dW",
        {
            "alpha": Slider("Reversion speed α", 0, 20, 0.5, 4),
            "sigma": Slider("Noise σ", 0, 1.5, 0.1, 0.6),
        },
    ),
    "seasons": Lesson(
        "Seasons",
        "Seasons",
        "Gas is dear every winter, and that is no change of regime. So let the pull itself follow "
        "the calendar, as a sum of waves: this is the generalised process. The series chases a "
        "moving target and never quite catches it. The slower it reverts, the later and the "
        "smaller its own swing.",
        r"dX = \Big(\sum_k \mu_k \varphi_k(t) - \alpha X\Big)dt + \sigma\,dW",
        {
            "strength": Slider("Size of the season", 0, 2, 0.1, 1.2),
            "speed": Slider("Reversion speed α", 1, 30, 1, 6),
        },
    ),
    "one-change": Lesson(
        "One change",
        "Finding one change",
        "Split the series somewhere, fit μ and α on each side, and add up the squared errors of "
        "the fitted steps: the SSE. A split at the true change lets both sides fit well. Drag the "
        "line, or the slider, and hunt for the lowest SSE. The search does just this at every "
        "observation, and for several changes at once.",
        r"\hat c = \arg\min_c\ \mathrm{SSE}(0, c) + \mathrm{SSE}(c, n)",
        {
            "split": Slider(
                "Split at observation", ONE_CHANGE_MARGIN, ONE_CHANGE.n - ONE_CHANGE_MARGIN, 1, 150
            )
        },
    ),
    "how-many": Lesson(
        "How many?",
        "How many changes?",
        "One more change point nearly always fits better, even where nothing happened. So each "
        "regime must pay a penalty φ for each of its p + 1 parameters, and the number of changes m "
        "with the lowest total wins. Too small a penalty finds changes in noise; too large a one "
        "misses real ones. The search also picks each date, for which SIC charges nothing; the "
        "default here does. This series has three changes.",
        r"\mathrm{IC}(m) = -2\log\ell + (m+1)(p+1)\,\varphi",
        {"phi": Slider("Penalty φ", 0, 80, 0.5, 2)},
    ),
    "noise": Lesson(
        "Why h matters",
        "Why h matters, and how noise fools SIC",
        "Any short stretch of a random walk looks as if it reverted to something. The shorter the "
        "regimes you allow, the more such stretches there are to find, and SIC's penalty is too "
        "small to stop them. The cure is to simulate B series with no change, and count the k that "
        "look at least as changed as yours. Raise h, then try other walks.",
        r"p = \frac{1 + k}{1 + B}",
        {
            "shortest": Slider("Shortest regime h", 10, 300, 5, 25),
            "walk": Slider("Which random walk", 1, 20, 1, 7),
        },
    ),
    "walk": Lesson(
        "A random walk",
        "Would a random walk do that?",
        "A random walk has no level, yet it often lingers low and then high, and the eye sees a "
        "step. So a step proves a change only if the series also clings to each level more than "
        "walks do. “Not proven” means that a walk could have drawn it, and not that nothing "
        "happened. Slow the reversion, and watch a real change lose its proof.",
        r"X_{i+1} = X_i + \sigma\,\varepsilon_{i+1}",
        {
            "step_size": Slider("Shift of the level, in sd", 1, 6, 0.5, 3),
            "halving": Slider("Half-life, in steps", 2, 40, 2, 4),
            "pair": Slider("Which pair", 1, 20, 1, 5),
        },
    ),
    "jump": Lesson(
        "Three kinds",
        "Three kinds of change",
        "A series can be pulled to a new level (here at step 400), jump and stay (700), or change "
        "its volatility σ (1,000). A bad tick (100) and a wild spell that passes (200) are no "
        "change, but can fool the paper's model. Shrink each change until it is "
        "missed.",
        r"dX = (\mu_j - \alpha_j X)\,dt + \sigma_j\,dW + dJ",
        {
            "level_shift": Slider("Shift of the level, in sd", 0, 6, 0.5, 3),
            "jump_size": Slider("Size of the jump, in σ", 0, 40, 1, 20),
            "sigma_factor": Slider("σ is multiplied by", 0.25, 4, 0.25, 3),
            "jump_path": Slider("Which path", 1, 20, 1, 4),
        },
    ),
    "delay": Lesson(
        "Monitoring",
        "Monitoring, and its delay",
        "A monitor learns what is usual from a history, and adds up the surprises that follow. It "
        "alarms when their sum passes a threshold. A low threshold catches a change early, but "
        "noise alone crosses it more often. So you choose how many false alarms you will bear, and "
        "pay for fewer with delay. Then make the change smaller.",
        r"\max_k\ \frac{1}{\sqrt{k}}\,\Big|\sum_{i=t-k+1}^{t} \frac{r_i}{s_i}\Big| > c",
        {
            "alarm_level": Slider("Chance of a false alarm, in percent", 1, 50, 1, 5),
            "shift": Slider("Move of the level, in sd", 1, 6, 0.5, 3),
        },
    ),
    "brent": Lesson(
        "Brent",
        "The Brent study",
        "The paper takes Brent futures from 1993 to 2015, with h at 63 trading days, and "
        "reports two changes around the crash of 2008. Those prices are not free to share, so its "
        "close cousin WTI stands in. At that h, here as on Brent, an exact search finds more "
        "changes and a lower IC. Raise h, and it finds fewer. Upload a Brent file in Analyse to "
        "repeat the study itself.",
        r"d\ln P = (\mu_j - \alpha_j \ln P)\,dt + \sigma\,dW",
        {"oil_shortest": Slider("Shortest regime h", 42, 189, 21, 63)},
    ),
}
SLIDERS = {name: slider for lesson in LESSONS.values() for name, slider in lesson.sliders.items()}
