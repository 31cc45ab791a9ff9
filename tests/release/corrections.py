"""The results that were wrong in each release, and what of them is still compared."""

import calendar
import re
from itertools import takewhile


def _nothing(_value):
    return None


def _verdict_and_settings(printed):
    """Of a summary. Its tables hold corrected numbers, and it may have gained notes."""
    if not (isinstance(printed, list) and any("Observations" in str(line) for line in printed)):
        return printed
    first, last = (
        next(k for k, line in enumerate(printed) if line.startswith(word))
        for word in ("Series  ", "Fit  ")
    )
    return [printed[0].partition(":")[0], *printed[first : last + 1]]


def _data_traces(traces):
    drawn = (
        "±2 sd band",
        "Long-run level",
        "Unreliable level",
        "Unproven level",
        "95% set of dates",
    )
    drawn += ("Volatility",)
    return [
        trace for trace in traces if (trace if isinstance(trace, str) else trace[0]) not in drawn
    ]


def _first_columns(lines):
    """A table that is too wide for the page is set in parts, each led by the regime's number."""
    rows = {}
    for line in lines:
        if " & " in line:
            regime, *cells = line.removesuffix(r" \\").split(" & ")
            rows.setdefault(regime, [regime]).extend(cells)
    return [cells[:6] for cells in rows.values()]


# By a pattern for "case name/path". `tests/inference/test_estimates.py` has the right values.
_SINCE_41D138B = {
    # A search picks stretches that look as if they reverted.
    r"/regimes/\d+/(reversion|mean_reliable)$": _nothing,
    # These used one σ for all regimes, or Euler's formulas on long steps.
    r"^(fit [345] |fit 14|load (dated|given|numbers)|fit 1[02] ).*/long_run_variance$": _nothing,
    r"^(fit 8|load given).*/(half_life|parameter_intervals/estimate)$": _nothing,
    r"/(simulate|forecast|corrected_intervals|tab-model|tab-parameters)$": _nothing,
    r"/parameter_intervals/(\d+/)?(lower|upper)$": _nothing,
    r"^(study fit|gou study.*SAVED).*/value$|/study-link/1/regimes$": _nothing,
    # Sets were too narrow in wild regimes, and closed where a change may lie near an end.
    r"/date_intervals/\d+/(lower|upper|lower_date|upper_date|pieces|dates)$": _nothing,
    r"/tab-changes$": lambda parts: [[*row[:2], row[5]] for row in parts if row[0].isdecimal()],
    # What shows the above.
    r"^(fit|gou detect).*/value/(summary|out)$": _verdict_and_settings,
    r"/latex$": _first_columns,
    r"/(traces|series-chart|lesson-chart)$": _data_traces,
    r"/verdict$": lambda pieces: pieces[0],  # it lists at most four dates now
    r"/repr$": lambda text: text.partition(": ")[2].partition(":")[0],
    r"/null-chart$": lambda parts: parts[:6],
    # Every front end says what was read, and the Data tab shows the raw grid.
    r"^gou detect.*/err$": lambda lines: [line for line in lines if ": Read '" not in line],
    r"^link.*upload=.*/tab-data$": lambda parts: [p.partition(". ")[0] for p in parts[:2]],
    # Lists of choices have grown.
    r"/decisions/\d+/choices$": lambda choices: choices[:2] if choices[0][0] == "down" else choices,
    r"^read .'date_order': 'x'./error$": lambda message: message[:50],
    r"^(refused .*(weekdays|volatility': 'x|colour)|link .*(gold|tan_1)).*/(error|message)$": (
        lambda message: message[:15]
    ),
    r"/significance/summary$": lambda text: re.findall(r"p . [\d.]+|\d+ of \d+", text),
    r"/noise$": lambda parts: re.findall(r"p . [\d.]+|\d+ of \d+", parts[0]),
    r"/notes$": _nothing,
}


def _less_on_a_fitted_ratio(lines):
    return [
        re.sub(", with a standard error.*", "", line)
        for line in lines
        if isinstance(line, str)
        and not re.search("swapping the legs|more note|Let it change", line)
    ]


def _of_an_automatic_fit(described):
    """What it chose before it searched."""
    return {name: described["dict"][name] for name in ("observations", "log", "min_length", "dt")}


def _first_and_third_lines(summary):
    """The second is today's opinion, and the third's distance uses the present σ."""
    return [summary[0], re.match(r"Now \S*\d", summary[2])[0]]


def _in_any_order(printed):
    """Of a summary, which puts its answer first now. The regimes' numbers are compared as data."""
    if not (isinstance(printed, list) and any("Observations  " in str(line) for line in printed)):
        return printed
    retold = r"Regime +From|What happened|Now |Noise alone often|.*(holds? up|p is how|model finds)"
    blocks = [block.split("\n") for block in "\n".join(printed).split("\n\n")]
    kept = [line for block in blocks if not re.match(retold, block[0]) for line in block]
    kept = [line for line in _less_on_a_fitted_ratio(kept[1:]) if not re.match(retold, line)]
    return [printed[0], *sorted(kept, key=lambda line: line.split()[:1])]


def _in_todays_words(text):
    return text.replace("too short to tell", "not proven") if isinstance(text, str) else text


def _named_columns(rows):
    """Of the page's regime table, those that still lead it and never held a mean far out."""
    kept = [k for k, name in enumerate(rows[0]) if re.match("Regime|From|To|μ|Speed", name)]
    return [[row[k] for k in kept] for row in rows]


def _trace_names(traces):
    """The strip is new, and a level that the series never came near is not drawn."""
    new = ("Volatility", "Unreliable level", "Unproven level", "Jump or bad tick", "Large step")
    return [each for each in traces if (each if isinstance(each, str) else each[0]) not in new]


_SINCE_EA4EA75 = {
    r"^auto .*/without kinds/value/summary$": _first_and_third_lines,
    # The page and the summary tell what happened first. `tests/results/test_account.py` and
    # `tests/browser/test_story.py` have what they say now.
    r"^(fit|load|gou detect(?!.*--auto)).*/value/(summary|out)$": _in_any_order,
    r"/latex$": _first_columns,
    r"/(traces|series-chart|lesson-chart)$": _trace_names,
    r"/regime-table$": _named_columns,
    r"/regime-note$": lambda parts: re.search(r"In all, .*?σ \S+", str(parts))[0].rstrip("',]"),
    r"(change_points=none|column=Gas).*/tab-changes$": lambda parts: parts[0].partition(".")[0],
    r"/(tab-parameters/\d+/5|out/\d+)$": _in_todays_words,
    r"^gou screen a.csv.*/err$": _nothing,  # an open beside a close is no series of its own
    r"/beside-optimum$": lambda parts: [row for row in parts if row[0] in ("Yours", "Optimum")],
    r"/verdict$": lambda pieces: "".join(pieces),
    r"/now$": lambda parts: re.match(r"Now \S*\d", parts[0])[0],
    r"example=(spread|desk).*/(series|monitor)-title$": lambda title: title[0].split(", from")[0],
    # A fitted hedge ratio has its error, and a warning if swapping the legs gives another.
    r"^(fit 19|auto 5|load spread|gou detect.*(hedge fit|spread.gou)|link.*hedge=fit).*/"
    r"(notes|warnings)$": _less_on_a_fitted_ratio,
    # The automatic model finds jumps and changes of volatility, and many shifts at once.
    # `tests/inference/test_kinds.py` has the right values.
    r"^auto [^/]*/value$": _of_an_automatic_fit,
    r"^gou detect.*--auto.*/value/out$|^link .*model=auto.*/value$": _nothing,
    r"^screen[^/]*/value$|^gou screen a.csv.*/out$|^link compare.*/compare-grid$": _nothing,
    r"^link compare.*/(compare-verdict|timeline-chart)$": _nothing,
    r"/holds_up$|^gou detect.*--significance.*/out/1$|/right_m/\d+/auto$": _nothing,
    r"^auto .*/choices/volatility$": lambda sentence: sentence[:40],
    # What changed is told by its kind.
    r"/what_changed$|/null-chart/\d+/3$": _nothing,
    # The monitor alarms at a jump, allows for a slow memory, and says if a speed may have changed.
    # `tests/monitor/test_kinds.py` has the right values.
    r"^gou monitor .*--against Open.*/alarm$": lambda alarm: alarm["upward"],
    r"^monitor 1 prices/value/dict/alarm/kind$": _nothing,
    r"^monitor 3 zoned/value/(dict/evidence|trace)/drift$": _nothing,
    r"^monitor [013] .*/summary/0$": lambda verdict: verdict.partition(". ")[0],
    r"^link monitor.*example=spread.*/monitor-verdict/1$": lambda text: text.rpartition(",")[2],
    # Weights hid from this check that the noise changes its size.
    r"^(fit (4|16)|auto) .*/diagnostics/residuals$": _nothing,
    # Lists of choices have grown.
    r"^(refused .*(colour|sigma': 'x)|link .*gold).*/(error|message)$": lambda message: message[
        :15
    ],
}


def _less_errors(text):
    return re.sub(r"(±|\$\\pm\$) ?[\d.,]+", "±", text)


def _less_moves(printed):
    """Of a summary, all but "What happened" and the line on the last value."""
    if not (isinstance(printed, list) and any("Observations  " in str(line) for line in printed)):
        return printed
    blocks = "\n".join(printed).split("\n\n")
    kept = "\n".join(block for block in blocks if not block.startswith("What happened"))
    return [line for line in kept.split("\n") if not line.startswith("Now ")]


def _less_averages(evidence):
    """A change of drift with no clear level takes its size from the averages, or its course."""
    if not (words := evidence.get("what_changed")) or "size" not in evidence:
        return evidence
    pairs = zip(words, evidence["size"], strict=True)
    sizes = [size if re.search("level|jump|volatility", each) else None for each, size in pairs]
    return evidence | {"what_changed": [_less_course(each) for each in words], "size": sizes}


def _less_course(words):
    return re.sub(r"(short-run )?average .*|(rise|fall) from \S+ to [^\s,]+(, )?", "", str(words))


# A case in which a large shift is a jump now, and so is dated one step later.
_RETOLD = r"auto 3|load kinds|gou detect.*--auto|gou monitor.*--last-regime"
_ROBUST = r"fit 16|auto|(load|gou detect SAVED/)\s?automatic|common .'automatic"
_WITH_REGRESSORS = r"fit 2[345]|load (regressors|kinds)|gou detect.*regressors"
_WITH_LAGS = r"fit 1[567]|auto|load spread|gou detect.*(--lags 1|spread.gou)|link.*lags=1"
# `tests/inference/test_standing.py` and `tests/contract` have the right values.
_SINCE_19F5310 = {
    # Errors were too small under robust weights, and were not by the regime's own noise.
    r"/coefficients/(\d+/)?error$": _nothing,
    rf"^({_ROBUST}|{_WITH_REGRESSORS}|{_RETOLD}).*/regimes/.*_se$": _nothing,
    r"^link.*(model=auto|robust|regressors).*/regime-table/\d+/\d+$": _less_errors,
    rf"^({_ROBUST}|{_WITH_REGRESSORS}|{_WITH_LAGS}).*/latex$": _first_columns,
    rf"^({_ROBUST}|{_WITH_REGRESSORS}).*/latex/\d+/\d+$": _less_errors,
    # With lags the exact α and σ were empty, and `at` kept lags that were fitted for another m.
    rf"^({_WITH_LAGS}).*/(exact_alpha|exact_sigma|profile|regime-note|beside-optimum)$": _nothing,
    # These described the paper's search, and not the automatic model.
    r"^(auto [^/]*/value|load kinds.*|gou detect.*--auto.*)/(dict/)?"
    r"(at|by_m|penalty_path|sensitivity|significance|detectable)$": _nothing,
    r"^link.*model=auto.*/(ic-chart|noise|null-chart)$": _nothing,
    r"^auto 3 prices/value$": _of_an_automatic_fit,
    r"^load kinds.*/date_intervals$": len,
    r"^auto 5 .*/date_intervals/\d+/gain$": _nothing,  # its regimes are seen to share one speed
    r"^gou detect a.csv --auto.*/(what_changed|spells)$": _nothing,
    r"^gou monitor.*--last-regime.*/out/(evidence|history|notes)$": _nothing,
    r"^gou detect.*--significance.*/holds_up$|^link compare.*a.csv.*/compare-grid$": _nothing,
    # Volatility is judged once the changes of drift are fitted, which moves the weights a little.
    r"^auto 8 spread/value$": lambda fit: [fit["repr"], fit["evidence"]["kind"]],
    # A flat regime has no speed to compare with.
    r"^fit 14 flat/value/evidence$": lambda table: table["p_value"],
    rf"^({_ROBUST}|{_WITH_REGRESSORS}|{_WITH_LAGS}|{_RETOLD}|gou detect.*--significance).*"
    r"/value/(summary|out)$": _verdict_and_settings,
    # Large moves and records are told, and an average is that just before or just after.
    # `tests/results/test_moves.py` has the right values.
    r"^(fit|gou detect).*/value/(summary|out)$": _less_moves,
    r"^gou screen a.csv.*/out/\d+$": lambda line: (
        re.split(r"  +", line.strip())[:8] if "  " in line else line[:80]
    ),
    r"/compare-grid/\d+$": lambda texts: texts[:7],
    r"/now$": lambda parts: re.match(r"Now \S*\d", parts[0])[0],
    r"/value/evidence$": _less_averages,
    # These were untrue at some positions. `tests/figures/test_lessons.py` has the right ones.
    r"lesson=(reversion|brent).*/lesson-reading$": _nothing,
    r"/null-chart/\d+/3$": _less_course,
}


def _in_one_story(printed):
    """Of a summary, all but the outlook, the count of what holds up and the name from a file."""
    if not (isinstance(printed, list) and any("Observations  " in str(line) for line in printed)):
        return printed
    blocks = "\n".join(printed).split("\n\n")
    kept = "\n\n".join(block for block in blocks if not block.startswith("What next"))
    return [_in_one_voice(line) for line in kept.split("\n")]


def _in_one_voice(text):
    if not isinstance(text, str):
        return text
    text = re.sub(r"^(Series +|Watching )(a|prices|Close),", r"\1Close,", text)
    text = re.sub(
        r"No change is proven: none stands.*noise", "No change point: none holds up", text
    )
    text = text.replace("Pacific sea", "Sea").replace("U.S. Treasury bill", "Treasury bill")
    text = re.sub(r"(\S+) +known to you +– +–", r"\1 \1 \1 1", text)  # it had a set of one date
    text = re.sub(r"(  Yes)[ ,].*", r"\1", text)  # your dates have the automatic model's answer
    text = text.replace("A made-up currency peg that breaks", "Made-up currency peg")
    text = re.sub(r"This fit's logℓ is (.*), and its", r"The fit shown has a logℓ \1, and an", text)
    return text.replace(" That is only the cap on m.", "")


def _seen_traces(traces):
    hidden = ("95% set of dates", "Optimum")  # where they have no width, or no date
    hidden += ("True change", "95% of the time")  # the first is a shape now, and the second new
    return [each for each in traces if (each if isinstance(each, str) else each[0]) not in hidden]


def _first_line(pieces):
    """The second gives no count now, and has the dates of the first."""
    second = r"What holds up|\d+ holds? up|None holds|No (other )?change (holds|is proven \()|Noise"
    first = re.split(second, "".join(pieces))[0]
    return [_in_one_voice(re.split(r"(?<=\.)(?=[A-Z])", first)[0]).strip()]  # notes stood here


# Words that the page and its exports now tell as one story. Each that matches applies, before the
# corrections. `tests/results/test_account.py` and `tests/browser/test_one_story.py` have them.
_RETOLD_AS_ONE = {
    r"/value/(summary|out)$": _in_one_story,
    r"/(repr|summary/0|series-title/0|monitor-title/0)$|^gou monitor.*/out/\d+$": _in_one_voice,
    r"/(traces|series-chart|lesson-chart)$": _seen_traces,
    r"^link .*/value/verdict$": _first_line,
    r"/(regime-note|beside-optimum|summary|out)/\d+$": _in_one_voice,
    r"/tab-model$": lambda parts: list(takewhile(lambda p: "Forecast for" not in str(p), parts)),
    r"known_dates.*/tab-changes$": _nothing,  # a known change has no set, and no profile
    # The evidence came close to an alarm, which "Quiet" hid. `tests/monitor` has such a case.
    r"^monitor 2 sea/value/(summary/0|dict/verdict|repr)$": _nothing,
    r"^gou detect.*/holds_up$": lambda text: "None holds up" in text,
}
# The first pattern that matches counts.
CORRECTIONS = {
    "41d138b": [*_SINCE_41D138B.items(), *_SINCE_EA4EA75.items(), *_SINCE_19F5310.items()],
    "ea4ea75": [*_SINCE_EA4EA75.items(), *_SINCE_19F5310.items()],
    "19f5310": [*_SINCE_19F5310.items()],
}


def is_same_text(then, now):
    """But for spaces, and a date that is written as its month, quarter or year."""

    def any_form(date):
        year, month = date[1], int(date[2])
        return f"(?:{date[0]}|(?:{calendar.month_abbr[month]}|Q{(month + 2) // 3})?{year})"

    pattern = re.sub(r"(\d{4})\\-(\d\d)\\-01", any_form, re.escape("".join(then.split())))
    return bool(re.fullmatch(pattern, "".join(now.split())))


def still_compared(release, path, value):
    for key, retold in _RETOLD_AS_ONE.items():
        value = retold(value) if re.search(key, path) else value
    corrected = (part for key, part in CORRECTIONS[release] if re.search(key, path))
    return next((part(value) for part in corrected), value)
