"""The service and time columns."""

import re
from functools import partial

from ...model.errors import InputError, counted
from ..clock import DAWN, DAY, SECONDS_IN, clock_text, clock_time
from ..messages import quoted
from ..tables.grid import Row, readable
from ..tables.numbers import Numbers, readings
from ..windows import is_padded, on_the_clock
from .columns.cells import WITH_UNIT, is_span
from .sheet import Sheet

SPAN = re.compile(r"(\d\d?)(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?m(?:in)?)?", re.ASCII)
_DATED = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})(?:T|,? )(.+)")
# A spreadsheet shows 9.10 as 9.1.
_WITHOUT_COLON = re.compile(r"(\d\d?)(?:[.,]?(\d\d)|[.,](\d))")


def services(sheet: Sheet) -> list[float]:
    if "service" not in sheet.columns:
        return [0.0] * len(sheet.rows)
    reader = partial(_duration, sheet, sheet.numbers("service"), _unit(sheet, "service"))
    return [sheet.read(row, "service", reader) for row in sheet.rows]


def _unit(sheet: Sheet, role: str) -> str:
    column = sheet.columns.get(role)
    return "" if column is None else column.detail or column.parsed.unit


def _duration(sheet: Sheet, numbers: Numbers, unit: str, cell: str) -> float:
    if span := SPAN.fullmatch(cell.lower()):
        hours, minutes = int(span[1]), int(span[2])
        if unit == "mmss" and span[3] is None:
            return hours + minutes / 60
        if hours > 2 and ":" in cell and span[3] is None and unit != "hhmm":
            column = sheet.columns["service"]
            flags = f"{column.flag('service', 'hhmm')} or {column.flag('service', 'mmss')}"
            raise InputError(f"{quoted(cell)} could be hours or minutes; say which with {flags}")
        return 60 * hours + minutes + int(span[3] or 0) / 60
    return minutes_of(numbers, unit, cell)


def minutes_of(numbers: Numbers, unit: str, cell: str) -> float:
    if (match := WITH_UNIT.fullmatch(cell.lower())) and match[2] in SECONDS_IN:
        cell, unit = match[1], match[2]
    value = numbers.amount(cell) if cell else 0.0
    seconds = SECONDS_IN.get(unit, 60)
    return value if seconds == 60 else value * seconds / 60


def clock_times(sheet: Sheet) -> dict[int, float]:
    """Return the minutes after midnight of the rows, by number, that give a time of day."""
    clocks = {}
    timed = [row for row in sheet.rows if sheet.cell(row, "time")]
    padded = any(is_padded(sheet.cell(row, "time")) for row in timed)
    reader = partial(_clock, padded, _unit(sheet, "time") == "hhmm")
    for row in timed:
        if is_span(cell := sheet.cell(row, "time"), bare=True):
            flag = sheet.columns["time"].flag("window")
            cause = f"{quoted(cell)} is a window, not when the order becomes known; give {flag}"
            raise sheet.fault(row, "time", cause)
        date, minutes = sheet.read(row, "time", reader)
        if date is not None:
            sheet.check_date(row, "time", date)
        if minutes is not None:
            clocks[row.number] = minutes
    return clocks


def _clock(padded: bool, hhmm: bool, cell: str) -> tuple[str | None, float | None]:
    if dated := _DATED.fullmatch(readable(cell)):
        return dated[1], clock_time(dated[2])
    if (hhmm or (padded and cell.isdigit())) and _WITHOUT_COLON.fullmatch(cell):
        return None, on_the_clock(cell)
    return None, clock_time(cell.removeprefix("'"))


def reveal_times(sheet: Sheet, clocks: dict[int, float], start: float | None) -> list[float]:
    """Return when each row becomes known, counted from the start."""
    counts = [row for row in sheet.rows if row.number not in clocks and sheet.cell(row, "time")]
    reader = partial(_elapsed, sheet.numbers("time"), _unit(sheet, "time"))
    times = {row.number: sheet.read(row, "time", reader) for row in counts}
    if start is not None:
        if any(times.values()):
            _check_not_clocks(sheet, [row for row in counts if times[row.number]], start, clocks)
            sheet.notes.append("numbers under time count from the start")
        times |= _since_start(sheet, clocks, start)
    return [times.get(row.number, 0.0) for row in sheet.rows]


def _elapsed(numbers: Numbers, unit: str, cell: str) -> float:
    match = WITH_UNIT.fullmatch(cell.lower())
    if match and SECONDS_IN.get(match[2]) == 3600:
        raise InputError(f"{quoted(cell)} could be a time of day or a delay; write 09:00 or 60 min")
    if not readings(cell) and not (match and match[2] in SECONDS_IN):
        raise InputError(f"{quoted(cell)} is neither a time of day such as 09:10 nor a number")
    return minutes_of(numbers, unit, cell)


def _check_not_clocks(
    sheet: Sheet, rows: list[Row], start: float, clocks: dict[int, float]
) -> None:
    if SECONDS_IN.get(_unit(sheet, "time"), 3600) != 3600:
        return
    cells = [sheet.cell(row, "time") for row in rows]
    hours = bool(clocks) or _unit(sheet, "time") in SECONDS_IN
    doubtful = [_may_be_clock(cell, start, hours) for cell in cells]
    halves = all(cell.endswith((".5", ",5")) for cell in cells)
    if any(doubtful) if clocks else all(doubtful) and not halves:
        index, column = doubtful.index(True), sheet.columns["time"]
        remedy = "write times of day as 09:10"
        if not re.fullmatch(r"0[.,]\d+|\d\d?", cells[index]):
            remedy = f"{column.flag('time', 'hhmm')} if it is on the clock"
        raise sheet.fault(
            rows[index],
            "time",
            f"{quoted(cells[index])} could be a time of day or count from the start; give "
            f"{column.flag('time', 'min')} if it is minutes, or {remedy}",
        )


def _may_be_clock(cell: str, start: float, whole_hours: bool) -> bool:
    """9.10, 910, a spreadsheet's 0.38194 of a day and, beside times of day, a bare 9."""
    if re.fullmatch(r"0[.,]\d+", cell):
        minutes = float(cell.replace(",", ".")) * DAY
    elif match := _WITHOUT_COLON.fullmatch(cell):
        past = int(match[2] or match[3] + "0")
        minutes = 60 * int(match[1]) + past if past < 60 else -1
    else:
        minutes = 60 * int(cell) if whole_hours and re.fullmatch(r"\d\d?", cell) else -1
    return max(start, DAWN) <= minutes < DAY


def _since_start(sheet: Sheet, clocks: dict[int, float], start: float) -> dict[int, float]:
    early = [row for row in sheet.rows if clocks.get(row.number, start) < start]
    for row in early:
        # The small hours may be the next night, or the afternoon on a 12-hour clock.
        if clocks[row.number] < min(DAWN, start - 120):
            raise sheet.fault(
                row,
                "time",
                f"{quoted(sheet.cell(row, 'time'))} is long before the start at "
                f"{clock_text(start)}; leave it empty if it is known by then, give the minutes "
                "since the start, or change --start",
            )
    if early:
        sheet.notes.append(f"{counted(len(early), 'row')} timed before the start, so known by then")
    return {number: max(0.0, minutes - start) for number, minutes in clocks.items()}
