"""This module reads the rate, start, date order and unit from the title rows above a header."""

import re
from collections.abc import Callable, Sequence

from jostle.readers import names, words
from jostle.readers.infer.stated import StatedFacts, offset_from_match, offset_in
from jostle.readers.parse.described import known_zone
from jostle.readers.parse.table import Form, parse_texts

UNIX_TIMES = (946_684_800, 5e9)  # s. Times before the year 2000 count from another epoch.
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_BEFORE_VALUE = r"""[ _]?[(\[]?(?:in )?(\w*)[)\]]?["']?[\s:=,;"']+"""  # It may hold a unit.
_RATE = re.compile(
    r"(?:(?:sampl[a-z]*|update|measurement|output|data|record[a-z]*)[ _]?(?:rate|freq[a-z]*)"
    r"|abtastrate|^\W*(?:fs|odr|rate|freq(?:uency)?))"
    rf"{_BEFORE_VALUE}{_NUMBER}[\s,;]*([a-z]*)|\bat (){_NUMBER} ?(k?hz)",
    re.IGNORECASE,
)
# These rarer names count only where no title has a usual one.
_RARE_RATE = re.compile(
    r"(?:(?:acq[a-z.]*|log[a-z]*|captur[a-z]*|stream[a-z]*|packet|frame|scan|export|sensor|imu"
    r"|acc[a-z]*|measuring|collection|nominal)[ _]?(?:rate|freq[a-z.]*|odr)"
    r"|(?:rate|freq[a-z]*) of (?:sampling|acquisition)|samples[ _]?(?:per[ _]|/)s(?:ec(?:ond)?)?"
    r"|(?:abtast|mess|aufnahme)(?:frequenz|rate)|(?:sample|meet|bemonsterings)frequentie"
    r"|(?:fr[eé][cq]u[eê]n[a-z]*|taux|ta[sx]a) (?:d['’]|d[ei] )"
    r"(?:[eé]chantillonnage|acquisition|muestreo|amostragem|campionamento)"
    r"|采样[频頻]?率|サンプリング(?:周波数|レート)|частота дискретизации)"
    rf"{_BEFORE_VALUE}{_NUMBER}[\s,;]*([a-z]*)",
    re.IGNORECASE,
)
_RATE_HEADING = re.compile(r"(?:sampl[a-z]*)?(?:rate|freq(?:uency)?)|fs|odr")
_INTERVAL = re.compile(
    r"(?:(?:sampl[a-z]*)[ _]?(?:interval|period)|^\W*(?:interval|dt))"
    rf"{_BEFORE_VALUE}{_NUMBER}[\s,;]*(\w*)",
    re.IGNORECASE,
)
_START = re.compile(
    r"\W*(?:(?:record\w*|measurement|session|log)[ _])?(?:start(?:ed)?|begin|date)"
    r"(?:[ _]?(?:date|time(?:stamp)?|at|on))*(?:\W*(utc)\)?)?[\s:=,;\"']+(.*?)[\s,;\"']*$",
    re.IGNORECASE,
)
_DATE_FORMAT = re.compile(r"date[ _]?format\W+([dmy]+(?:\W[dmy]+){2})", re.IGNORECASE)
_UNIT = re.compile(r"\W*(?:acc\w*\W)?units?[\s:=,;\"']+([^\s,;\"']+)\W*$", re.IGNORECASE)
_ZONE = re.compile(r"\W*(?:time[ _]?zone|utc[ _]offset|tz)[\s:=,;\"']+([^,;\"']+)", re.IGNORECASE)
_OTHER_RATE = re.compile(r"magn?(?![a-z])|magneto|baro|gps|temp|press|baud|filter|cut", re.I)
_HERTZ = {"": 1, "hz": 1, "khz": 1000, "sps": 1, "samples": 1}
_SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def _rate_in(line: str) -> float | None:
    """Return the rate in Hz from a line that states a rate or a time step under a usual name."""
    if match := _RATE.search(line):
        unit_before, number, unit_after = match.groups()[:3] if match[2] else match.groups()[3:]
        return _in_hertz(number, unit_before or unit_after, is_rate=True)
    match = _INTERVAL.search(line)
    return _in_hertz(match[2], match[1] or match[3], is_rate=False) if match else None


def _rare_rate_in(line: str) -> float | None:
    """Return the rate in Hz from a line that states it under a rare name."""
    match = _RARE_RATE.search(line)
    return _in_hertz(match[2], match[1] or match[3], is_rate=True) if match else None


def _in_hertz(number: str, unit: str, is_rate: bool) -> float | None:
    """Convert a stated rate or time step to Hz. Return None if its unit does not fit.

    `is_rate` says that the title calls it a rate. A unit of time still makes it a time step,
    because some apps call that a rate too.
    """
    value, unit = float(number.replace(",", ".")), unit.lower()
    if not value:
        return None
    if seconds := _SECONDS.get(names.unit_named(unit) or ""):
        return 1 / (value * seconds)
    return value * _HERTZ[unit] if is_rate and unit in _HERTZ else None


def _tabled_rates(titles: Sequence[str]) -> dict[str, float]:
    """Return the rates by sensor, from titles with a row for each sensor and a column of rates."""
    rates: dict[str, float] = {}
    headings: list[str] = []
    for line in titles:
        cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", line)]
        keys = list(map(names.bare_key, cells))
        if any(map(_RATE_HEADING.fullmatch, keys[1:])):
            headings = keys
        elif words.role(keys[0]) in ("accel", "total", "linear") and keys[0]:
            row = dict(zip(headings, cells, strict=False))
            if row.get("decimation", "1") != "1":
                continue  # The rows may come at the rate before the decimation, or after it.
            for heading, cell in row.items():
                match = re.fullmatch(rf"{_NUMBER} ?([a-zA-Z]*)", cell)
                if match and _RATE_HEADING.fullmatch(heading):
                    rates[cells[0]] = _in_hertz(match[1], match[2], is_rate=True) or 0
    return {sensor: rate for sensor, rate in rates.items() if rate}


def _rates_by_line(titles: Sequence[str], parse: Callable[[str], float | None]) -> dict[str, float]:
    """Return the rate in Hz of each line in which `parse` finds one."""
    rates = {line: parse(line) for line in titles}
    return {line: rate for line, rate in rates.items() if rate}


def _rate(titles: Sequence[str]) -> float | None:
    """Return the accelerometer's rate in Hz, or else the only rate that the titles state."""
    rates = _rates_by_line(titles, _rate_in) or _rates_by_line(titles, _rare_rate_in)
    rates = rates or _tabled_rates(titles)
    accel_rates = {rate for line, rate in rates.items() if re.search(r"\bacc", line, re.IGNORECASE)}
    if len(set(rates.values())) > 1 or not any(map(_DATE_FORMAT.search, rates)):
        rates = {line: rate for line, rate in rates.items() if not _OTHER_RATE.search(line)}
    candidates = accel_rates or set(rates.values())
    return candidates.pop() if len(candidates) == 1 else None


def _in_iso_order(date: str, pattern: str) -> str:
    """Rewrite a date as year-month-day. `pattern` is its stated format, such as d/m/yyyy."""
    numbers = re.findall(r"\d+", date)
    if len(numbers) != 3:
        return date
    parts = dict(zip((part[0] for part in re.split(r"\W", pattern)), numbers, strict=True))
    year, month, day = (parts.get(letter, "") for letter in "ymd")
    return f"{'20' if len(year) == 2 else ''}{year}-{month}-{day}"


def _zone(titles: Sequence[str]) -> str | None:
    """Return the time zone that the titles state, if they state a known one."""
    for match in filter(None, map(_ZONE.match, titles)):
        text = match[1].replace(" ", "").strip()
        if offset := re.fullmatch(r"(?:UTC|GMT)?([+-])(\d\d?)(?::?(\d\d))?(?::00)?", text):
            return known_zone(offset_from_match(offset))
        if text in ("UTC", "GMT") or "/" in text:
            return known_zone(text if "/" in text else "UTC")
    return None


def _start(titles: list[str], pattern: str, order: str | None) -> tuple[float | None, str, bool]:
    """Return the start in seconds since 1970, its text, and whether it is on the wall clock.

    `pattern` is the stated format of dates, and `order` is "dmy" or "mdy" if that is known. A date
    that may have its day or its month first gives only the text.
    """
    ambiguous = ""
    matches = list(filter(None, map(_START.match, titles)))
    texts = [re.sub(r"(?<=\d)\s*[,;\t]\s*(?=\d\d?:)", " ", match[2]) for match in matches]
    dates = [_in_iso_order(text, pattern) if pattern else text for text in texts if ":" not in text]
    times = [text for text in texts if ":" in text]
    for text in (*times, *(f"{date} {time}" for date in dates for time in times), *dates):
        cells, form = parse_texts([text], order != "mdy")
        seconds = float(cells.sum())
        if form == Form.NUMBER:
            for per_second in (1, 1e3, 1e6, 1e9):
                if UNIX_TIMES[0] < seconds / per_second < UNIX_TIMES[1]:
                    return seconds / per_second, text, False
        elif ":" in text and seconds > UNIX_TIMES[0]:
            if order or not form & Form.EITHER_ORDER:
                utc = any(match[1] for match in matches)
                return seconds, text, bool(form & Form.LOCAL_DATE) and not utc
            ambiguous = ambiguous or text
    return None, ambiguous, False


def stated_in(titles: Sequence[str], date_order: str | None) -> StatedFacts:
    """Return what the title rows state. `date_order` is the user's, for titles that give none.

    >>> stated_in(["# Sample rate: 12,5 Hz", "Start: 1970-01-01 00:00:00"], None).rate
    12.5
    """
    if not titles:
        return StatedFacts()
    titles = [line[:500] for line in titles]
    pattern = next((match[1].lower() for match in map(_DATE_FORMAT.search, titles) if match), "")
    order = {"d": "dmy", "m": "mdy"}.get(pattern[:1])
    units = {names.unit_named(match[1]) for match in map(_UNIT.match, titles) if match}
    start, text, local = _start(titles, pattern, order or date_order)
    return StatedFacts(
        rate=_rate(titles),
        unit=units.pop() if len(units) == 1 else None,
        date_order=order,
        start=start,
        local=local,
        start_at_zero=False,
        timezone=(None if local else offset_in(text)) or _zone(titles),
        ambiguous_start=text if start is None else "",
    )
