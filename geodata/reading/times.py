"""Dates and clock times, however they are spelled."""

import re
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from geodata.choices import Choice
from geodata.errors import InputError
from geodata.reading.cells import Texts, as_text, joined
from geodata.shapes import Floats
from geodata.text import folded

DateOrder: TypeAlias = Literal["day-first", "month-first"]
# Where only the time of day is needed, each date is read in whichever way makes it one.
_Order: TypeAlias = DateOrder | Literal["either"] | None
DAY_MINUTES = 24 * 60

_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maa", "apr abr avr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug ago aou", "sep set", "oct okt out ott", "nov", "dec dic dez des",
)  # fmt: skip
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_CLOCK = (
    r"^(?P<before>.*?[\st,_]|.*\d{4}:|)(?P<hour>\d{1,2})"
    r"(?:(?:[:h]|\.)(?P<minute>\d\d)(?:[:.]\d\d(?:[.,:]\d+)?)?)?"
    r"\s*(?P<half>[ap]\.?\s?m\.?|h|hrs?|uhr)?"
    r"\s*(?P<zone>z|(?:utc|gmt)?\s?[+-]\d\d?(?::?\d\d)?|[a-z]{1,3}t|utc)?(?P<after>\s+\d{4}|)$"
)
_EXCEL_DAY_ZERO = -25569
"""Days from 1970 to the day that Excel counts from."""


@dataclass(frozen=True)
class Moments:
    """For each row; NaN where the row does not say.

    day: days since 1970. minute: minutes since midnight. offset: minutes ahead of UTC.
    doubt: why the days cannot be relied on, where they were not needed.
    """

    day: Floats
    minute: Floats
    offset: Floats
    doubt: InputError | None = None


def read_moments(
    cells: pd.DataFrame, name: str, order: DateOrder | None, needs_days: bool
) -> Moments:
    """From one column, a date and a time in two, or year, month, day and time in four.

    Without `needs_days`, it does not matter whether the day or the month comes first.
    """
    texts = [as_text(column) for _, column in cells.items()]
    if len(texts) >= 3:
        texts = [joined(texts[:3], "-").rename(str(texts[0].name)), *texts[3:4]]
    try:
        return _moments(texts, name, order)
    except InputError as doubt:
        if needs_days:
            raise
        return replace(_moments(texts, name, "either"), doubt=doubt)


def _moments(texts: list[Texts], name: str, order: _Order) -> Moments:
    read = [_column(text, name, order, i == 0) for i, text in enumerate(texts)]
    dated = max(read, key=lambda moments: np.count_nonzero(moments.day > 0))
    # A time of day on the date column is an artefact once another column holds the time.
    clocks = (other for other in read if other is not dated and np.isfinite(other.minute).any())
    timed = next(clocks, dated)
    return Moments(dated.day, timed.minute, timed.offset)


def _column(texts: Texts, name: str, order: _Order, may_be_date: bool) -> Moments:
    """Each distinct spelling is parsed once."""
    codes, spellings = texts.factorize()
    distinct = pd.Series(spellings, name=texts.name).str.lower()
    distinct = distinct.str.replace("[\\s\u00a0\u202f]+", " ", regex=True)
    plain = distinct.str.fullmatch(r"\d+([.,]\d+)?(e-?\d+)?").to_numpy()
    parts = np.full((3, len(distinct)), np.nan)
    if plain.any():
        parts[:, plain] = _from_numbers(distinct[plain], may_be_date)
    if not plain.all():
        parts[:, ~plain] = _from_words(distinct[~plain], name, order)
    return Moments(*parts[:, codes])


def _from_numbers(texts: Texts, may_be_date: bool) -> Floats:
    """Hours, 1630, 16.30, Excel's serial numbers, 20240131, or seconds since 1970."""
    numbers = texts.str.replace(",", ".").astype(float).to_numpy()
    nothing, typical = np.full(len(numbers), np.nan), np.median(numbers)
    whole, fraction = np.divmod(numbers, 1)
    if numbers.max() <= 1 and fraction.any():
        return np.array([nothing, np.floor(fraction * DAY_MINUTES + 0.01), nothing])
    if typical <= 24 and np.mean(numbers > 24) < 0.2 and not texts.str.fullmatch(r"\d{4}").any():
        sexagesimal = (fraction < 0.595).all() and (fraction % 0.25).any()
        minutes = np.round(fraction * 100) if sexagesimal else np.floor(fraction * 60)
        return np.array([nothing, _minute_of_day(whole, minutes), nothing])
    if typical <= 2400:
        are_years = (
            may_be_date and ((numbers > 1990) & (numbers < 2060)).all() and len(numbers) < 40
        )
        minutes = nothing if are_years else _minute_of_day(*np.divmod(whole, 100))
        return np.array([nothing, minutes, nothing])
    if (
        not (may_be_date and numbers.min() > 30_000 and numbers.max() < 70_000)
        and typical < 240_001
    ):
        return np.array([nothing, _minute_of_day(*np.divmod(whole // 100, 100)), nothing])
    if typical < 70_000:
        minutes = np.floor(fraction * DAY_MINUTES + 0.01) if fraction.any() else nothing
        return np.array([whole + _EXCEL_DAY_ZERO, minutes, nothing])
    if texts.str.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6})?(\.0)?").mean() > 0.9:
        hour, minute = (_floats(texts.str.removesuffix(".0").str[i : i + 2]) for i in (8, 10))
        return np.array([_days(texts.str[:8], "", None), _minute_of_day(hour, minute), nothing])
    if typical < 1e8:
        return np.array([nothing] * 3)
    days, minutes = np.divmod(numbers // (60_000 if typical > 1e11 else 60), DAY_MINUTES)
    return np.array([days, minutes, np.zeros(len(numbers))])


def _from_words(texts: Texts, name: str, order: _Order) -> Floats:
    found = compute.extract_regex(pa.array(texts), _CLOCK).flatten()
    before, hours, minutes, half, zone, after = (
        pd.Series(field, dtype="str").fillna("") for field in found
    )
    has_clock = (minutes != "") | (half != "")
    hour = _floats(hours.where(has_clock, ""))
    twelve_hour = half.str.contains("m").to_numpy() & (hour <= 12)
    hour = np.where(twelve_hour, hour % 12 + 12 * half.str.startswith("p").to_numpy(), hour)
    # 01.02.24 on its own is a date, though it fits the pattern of a time.
    dotted = texts.str.fullmatch(r"\d\d?\.\d\d\.\d\d").to_numpy()
    if dotted.any() and set(_floats(minutes[dotted])) <= set(range(1, 13)):
        has_clock &= ~dotted
        hour[dotted] = np.nan
    dates = (before + after).where(has_clock, texts.to_numpy()).rename(str(texts.name))
    minute = _minute_of_day(hour, np.nan_to_num(_floats(minutes)))
    offsets = {text: _offset(text) for text in zone.unique()}
    day = _days(dates, name, order) + ((hour == 24) & (minute == 0))
    return np.array([day, minute, zone.map(offsets).to_numpy(dtype=float)])


def _floats(texts: Texts) -> Floats:
    return np.array(texts.where(texts != "").astype(float), dtype=np.float64)


def _minute_of_day(hour: Floats, minute: Floats) -> Floats:
    return np.where((hour <= 24) & (minute < 60), (hour * 60 + minute) % DAY_MINUTES, np.nan)


def _offset(zone: str) -> float:
    if zone in ("z", "utc", "gmt"):
        return 0.0
    found = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    if not found:
        return np.nan
    return (-1 if found[1] == "-" else 1) * (60.0 * int(found[2]) + int(found[3] or 0))


def _days(texts: Texts, name: str, order: _Order) -> Floats:
    codes, spellings = texts.factorize()
    fields = [_date_fields(text) for text in spellings]
    year, first, second, open_order = np.array(fields, dtype=float).reshape(-1, 4).T
    undecided = open_order == 1
    if undecided.any():
        examples = [f"“{text.strip(' ,')}” in column {texts.name}" for text in spellings[undecided]]
        order = order or _date_order(first[undecided], second[undecided], examples, name)
    swap = undecided & (first > 12 if order == "either" else order == "day-first")
    month, day = np.where(swap, second, first), np.where(swap, first, second)
    dates = pd.to_datetime(
        pd.DataFrame({"year": year, "month": month, "day": day}), errors="coerce"
    )
    return np.asarray((dates - pd.Timestamp(0)).dt.days.iloc[codes], dtype=np.float64)


def _date_fields(text: str) -> tuple[float, float, float, bool]:
    """Year, month, day, and whether month and day may be the other way round."""
    text = folded(text)
    digits = re.findall(r"[0-9]+", text)
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    words = re.findall(r"[a-z]{3,}", text)
    months = [_MONTH_OF[key] for word in words for key in (word[:3], word[:4]) if key in _MONTH_OF]
    numbers = [float(number) for number in digits]
    year_first = bool(digits) and len(digits[0]) == 4
    if months and len(digits) == 2:
        day, year = reversed(numbers) if year_first else numbers
        return _full_year(year), months[-1], day, False
    if len(digits) != 3:
        return np.nan, np.nan, np.nan, False
    if year_first:
        return numbers[0], numbers[1], numbers[2], False
    return _full_year(numbers[2]), numbers[0], numbers[1], True


def _full_year(year: float) -> float:
    return year if year >= 100 else year + (2000 if year < 70 else 1900)


def _date_order(first: Floats, second: Floats, examples: list[str], name: str) -> DateOrder:
    day_first, month_first = first > 12, second > 12
    if day_first.any() and month_first.any():
        raise InputError(
            f"{name} mixes day-first dates ({examples[day_first.argmax()]}) with month-first ones "
            f"({examples[month_first.argmax()]}). Export it again with one spelling."
        )
    if day_first.any() or month_first.any() or (first == second).all():
        return "day-first" if day_first.any() else "month-first"
    raise InputError(
        f"{name}: {examples[(first != second).argmax()]} could have the day or the month first, "
        "and no date in the file settles it. Say which.",
        Choice.DATE_ORDER,
    )
