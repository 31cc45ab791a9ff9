"""What column names mean, in the languages that price files come in."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache

_PLAIN_LETTERS = str.maketrans("ıłøđ", "ilod")


def fold(text: str) -> str:
    """Lower case without accents, so that "Último" and "ULTIMO" are one word."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(unicodedata.normalize("NFC", plain).split())


@lru_cache(maxsize=4096)
def _tokens(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|%", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


class Words:
    """A vocabulary that matches whole words, and parts of words in scripts without spaces."""

    def __init__(self, words: str) -> None:
        self._words = frozenset(fold(words).split())
        self._parts = [word for word in self._words if len(word) > 1 and word[0] >= "\u2e80"]

    def are_in(self, name: str) -> bool:
        tokens = _tokens(name[:200])
        return not self._words.isdisjoint(tokens) or any(
            part in token for token in tokens if not token.isascii() for part in self._parts
        )

    def are_all_of(self, name: str) -> bool:
        tokens = _tokens(re.sub(r"[(\[].*", "", name[:200]))
        return bool(tokens) and self._words.issuperset(tokens)


DATE = Words(
    "date dates datetime timestamp datum data fecha tarih дата dato päivämäärä päivä pvm ngày "
    "tanggal ημερομηνία תאריך تاريخ التاريخ dt ds caldt yyyymmdd yyyymm dtyyyymmdd tradedate "
    "handelstag stichtag 日期 日付 年月日 年月 날짜 일자"
)
TIME = Words(
    "time t ts epoch unix period periode periodo okres период zeit zeitraum uhrzeit temps tiempo "
    "tempo czas время zaman tid tijd aika step week woche semaine semana 时间 時間 時刻 日時 시간"
)
YEAR = Words(
    "year years yr yyyy jahr année an año ano anno jaar rok yıl год år vuosi év 年 年份 年度 년 "
    "연도"
)
MONTH = Words(
    "month mon mo mn mm monat mois mes mese maand miesiąc měsíc ay месяц månad måned 月 月份 월"
)
QUARTER = Words(
    "quarter qtr quartal trimestre kwartaal kwartał çeyrek квартал kvartal 季度 四半期 분기"
)
DAY = Words("day dy dd tag jour día giorno dag dzień den gün день 日 일")
HOUR = Words(
    "hour hours hr hh he stunde heure hora ora uur godzina hodina saat час timme time uhrzeit "
    "время period periodo 时 時 时间 時間 時刻 시간"
)
INTERVAL = Words("interval intervalo intervall period sp tp isp pte mtu block slot quarter qh")
ENDING = Words("ending he hourending")
WEEK = Words("week wk woche kw semaine semana settimana")
DAY_OF_YEAR = Words("day of year doy yday dayofyear julian")
MINUTE = Words("minute minutes min mn minuto minuta минута 分")
SERIES = Words(
    "symbol ticker series serie code id isin ric permno instrument security contract commodity "
    "product asset currency country location geo area zone region station variable indicator item "
    "tenor maturity secid símbolo código kod тикер код 代码 銘柄 コード 종목"
)
TOTAL = Words(
    "total totals sum average mean median min max minimum maximum count std summe gesamt "
    "mittelwert durchschnitt somme moyenne suma promedio media totale razem toplam итого всего "
    "среднее avg annual 合计 总计 平均 合計 합계"
)
LABEL = Words("id ids code flag flags status permno")
COUNTER = Words("index idx unnamed row no nr n num id obs lp")


class Rank(IntEnum):
    """How likely a column is to be the series wanted; lower is likelier."""

    SETTLE = 0
    CLOSE = 1
    LAST = 2
    ADJUSTED = 3
    PRICE = 4
    VALUE = 5
    UNKNOWN = 6
    OTHER_PRICE = 7
    NO_PRICE = 8


_SETTLE = Words(
    "settle settlement settled sett abrechnungspreis abrechnungskurs compensation liquidación "
    "ajuste rozliczeniowy uzlaşma расчетная settleprice 结算 結算 清算 정산"
)
_CLOSE = Words(
    "close closing closeprice schluss schlusskurs schlusspreis clôture fermeture cierre "
    "fechamento fecho chiusura slot slotkoers zamknięcie zamknięcia kapanış закрытие закрытия "
    "закр stängning stängningskurs slutkurs sluttkurs lukkekurs päätöskurssi závěr záró záróár "
    "închidere κλείσιμο penutupan đóng إغلاق סגירה 收盘 收盤 收市 終値 引値 종가"
)
_LAST = Words(
    "last ltp zuletzt letzter dernier último última laatste ostatnio ostatni şimdi son последняя "
    "посл senaste siste viimeisin terakhir cuối τελευταία 最新 現在値 현재가"
)
_ADJUSTED = Words("adj adjusted adjclose bereinigt ajustado ajusté rettificato 調整後 复权")
_PRICE = Words(
    "price prices px prc spot preis kurs prix cours precio preço prezzo prijs koers cena fiyat "
    "цена курс pris hinta ár árfolyam preț τιμή harga giá cotação cotización quotazione nav fixing "
    "سعر السعر מחיר 价格 價格 価格 価額 プライス 净值 가격 rrp lmp lbmp mcp smp spp pun"
)
_VALUE = Words(
    "value val rate level mid yield wert valeur valor valore waarde wartość değer значение värde "
    "verdi arvo hodnota taux tasa taxa 值 値 数值 값"
)
_OTHER_PRICE = Words(
    "open opening high low bid ask offer prev previous prior pre preclose vwap strike min max "
    "minimum maximum eröffnung "
    "eröffnungskurs erster hoch tief höchstkurs tiefstkurs vortag ouverture ouv haut bas veille "
    "apertura abertura máximo mínimo máxima mínima anterior massimo minimo hoog laag otwarcie "
    "otwarcia najwyższy najniższy maks maksymalny minimalny odniesienia açılış yüksek düşük "
    "önceki откр открытие открытия макс мин максимум минимум öppning högsta lägsta 开盘 開盤 最高 "
    "最低 前收 昨收 前结 昨结 始値 高値 安値 시가 고가 저가 congestion cong loss losses component"
)
_NO_PRICE = Words(
    "volume vol volumen volumi wolumen hacim hac объем объём umsatz stück turnover obrót обороты "
    "qty quantity size trades count openint oi change chg var variation variación variação "
    "veränderung änderung zmiana fark изм изменение diff return returns dividend dividends split "
    "splits flag flags status code id permno nominal номинал unit units decimals mult multiplier "
    "lat latitude lon longitude elevation cap 成交 涨跌 漲跌 代码 出来高 前日比 変化 거래량 변동 "
    "대비 tickvol"
)
_CALENDAR = (YEAR, MONTH, QUARTER, DAY)
_RANKED = {
    Rank.OTHER_PRICE: _OTHER_PRICE,
    Rank.ADJUSTED: _ADJUSTED,
    Rank.SETTLE: _SETTLE,
    Rank.CLOSE: _CLOSE,
    Rank.LAST: _LAST,
    Rank.PRICE: _PRICE,
    Rank.VALUE: _VALUE,
}


@lru_cache(maxsize=4096)
def is_time_name(name: str) -> bool:
    """Whether a column of numbers with this name may be a time axis."""
    if any(words.are_all_of(name) for words in (DATE, TIME, *_CALENDAR)):
        return True
    tokens = _tokens(name[:200])
    if "t" in tokens or _PRICE.are_in(name) or _VALUE.are_in(name):
        return False
    return len(tokens) <= 3 and (DATE.are_in(name) or TIME.are_in(name))


@lru_cache(maxsize=4096)
def rank(name: str) -> Rank:
    tokens = _tokens(name[:200])
    if (
        _NO_PRICE.are_in(name)
        or tokens == ("%",)
        or {"open", "interest"} <= set(tokens)
        or {"time", "date", "timestamp", "period"}.intersection(tokens[-1:])
        or (any(words.are_all_of(name) for words in _CALENDAR) and not re.search(r"\d", name))
    ):
        return Rank.NO_PRICE
    if name.strip() == "P":
        return Rank.PRICE
    return next((found for found, words in _RANKED.items() if words.are_in(name)), Rank.UNKNOWN)


def subject_of(name: str) -> tuple[str, ...]:
    """A name's words without those for kinds of price: ("aapl",) for "Close AAPL"."""
    vocabularies = (_NO_PRICE, *_RANKED.values())
    return tuple(t for t in _tokens(name[:200]) if not any(v.are_in(t) for v in vocabularies))


def is_long_name(name: str) -> bool:
    """Whether a name has so many words that one for a price may be there by chance."""
    return len(_tokens(name[:200])) > 2 and bool(subject_of(name))


def is_known(name: str) -> bool:
    return rank(name) != Rank.UNKNOWN or is_time_name(name)
