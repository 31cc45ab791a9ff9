"""What a cell's shape says about the number in it."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from gou_core.io.cells.grid import TYPED
from gou_core.io.cells.header_words import fold

_CURRENCY = (
    r"(?:[a-z]{0,2}\$|[€£¥₹₽₺₩₪₫₴₦฿₿¢₱₸]|usd|usdt|eur|euro|gbp|gbx|jpy|chf|cad|aud|nzd|cny|rmb|hkd"
    r"|sgd|inr|krw|rub|try|pln|czk|huf|ron|sek|nok|dkk|brl|mxn|zar|ils|thb|idr|myr|uah|aed|sar"
    r"|btc|zl|kc|kr\.?|ft|tl|lei|rs\.?|rp|rm|s?fr\.?|ct|руб\.?|р\.|грн|元|円|원)"
)
_SCALES = (
    dict.fromkeys(("k", "тыс", "tsd", "tys", "千"), 3)
    | dict.fromkeys(("万", "萬", "만"), 4)
    | dict.fromkeys(("m", "mn", "mm", "mio", "mln", "млн"), 6)
    | dict.fromkeys(("亿", "億", "억"), 8)
    | dict.fromkeys(("b", "bn", "mrd", "mld", "млрд"), 9)
    | dict.fromkeys(("tn", "兆"), 12)
)
_NUMBER = re.compile(
    rf"(?P<before>[-+(▲△ ]*(?:{_CURRENCY}|%)?[-+( ]*)"
    r"(?P<core>0+[.,]|[.,]?0(?:[0.,' ]*0)?)(?:e(?P<exponent>[-+]?0{1,3}))?"
    rf"(?:(?! b\b) ?(?P<scale>{'|'.join(_SCALES)})\.?)?"  # " b" marks a break in the series
    rf"(?P<after>[ )]*(?:{_CURRENCY}(?: ?/ ?[a-z]+)?|%|‰|bps?|pts?|°[cf]?)?[ )]*-?)"
    r"(?: ?[*#†‡§]+| ?[(\[][a-z]{1,2}[)\]]| ?[eprs]| [bdefprsu]{1,3})?"  # footnote marks
)
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("’‘`´ʼ٬", "'")
    | {"٫": ".", "·": "."}
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202b\u202c\u2060\u061c", "")
)
_MISSING = re.compile(
    r"[-.…?*:_/x ]+|#.*|: [a-z]{1,2}|[-+]?(?:inf|infinity|∞)|<?n[./ ]?[adc]\.?>?"
    r"|-?nan|nat|null|none|nil|nv"
    r"|missing|void|no data|not available|unavailable|holiday|closed|k\.? ?a\.?|s/d|b/?d|brak"
    r"|н/?д|нет данных|nm|w|\\n|n/e|休場|休市|[$€£] ?-+"
)


@dataclass(frozen=True)
class NumberPattern:
    """The value is ±(the first `digits` digits) × 10^(scale − decimals ± exponent).

    `decimals` has an entry for each decimal mark under which the shape is a proper number.
    """

    negative: bool
    digits: int
    decimals: dict[str, int]
    scale: int
    exponent: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.decimals.values())) > 1


def tidy(shape: str) -> str:
    """The shape in one spelling of signs, spaces and letters, without Excel's ="…" or quotes."""
    text = fold(unicodedata.normalize("NFKC", shape.translate(_SIGNS)))
    if text.count("0") != shape.count("0") or re.search("[1-9]", text):  # ², ½ and the like
        return "text"
    return text.removeprefix("=").strip("\"' ")


def is_missing(shape: str) -> bool:
    return _MISSING.fullmatch(tidy(shape)) is not None


@lru_cache(maxsize=4096)
def number_pattern(shape: str) -> NumberPattern | None:
    match = _NUMBER.fullmatch(tidy(shape)) if "0" in shape else None
    if match is None:
        return None
    core, signs = match["core"], match["before"] + match["after"]
    minuses = sum(map(signs.count, "-▲△"))
    if signs.count("(") != signs.count(")") or minuses > 1:
        return None
    counts = {"point": _decimals(core, ".", ","), "comma": _decimals(core, ",", ".")}
    if shape.startswith(TYPED):
        counts["comma"] = counts["point"]
    elif match["exponent"] and counts["point"] != counts["comma"]:
        counts = {mark: count or None for mark, count in counts.items()}
    decimals = {mark: count for mark, count in counts.items() if count is not None}
    if not decimals:
        return None
    scale = _SCALES.get(match["scale"], 0)
    negative = minuses == 1 or "(" in signs
    return NumberPattern(negative, core.count("0"), decimals, scale, match["exponent"] or "")


def _decimals(core: str, mark: str, thousands: str) -> int | None:
    """The number of digits after `mark`, or None if `core` is no number with these marks."""
    whole, _, fraction = core.partition(mark)
    grouped = rf"0*|0{{1,3}}([{thousands}' ])(?:000\1)*000|0{{1,2}}(?:,00)+,000"
    if re.fullmatch(grouped, whole) and re.fullmatch("0*", fraction):
        return len(fraction)
    return None
