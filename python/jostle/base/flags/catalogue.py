"""The sentence of every flag, status and origin. No code reads them, so any may be reworded.

The names of the members and the values of the string enums are stored in files, and must stay.
"""

from collections.abc import Callable
from enum import Enum, StrEnum
from typing import Any, Self

from jostle.base.naming import format_count, format_duration


class Verdict(StrEnum):
    """Whether a method analysed, refused or skipped a trip."""

    OK = "ok"
    REFUSED = "refused"  # The data cannot be used.
    SKIPPED = "skipped"  # The trip lacks something that the method needs.


STATUSES = {
    Verdict.OK: "ok",
    Verdict.REFUSED: "refused: {reason}",
    Verdict.SKIPPED: "skipped: {reason}",
}


class GravitySource(StrEnum):
    """A source of gravity. The best comes first, and each value is the stream that it needs."""

    STREAM = "gravity"
    ATTITUDE = "attitude"
    TILT_FILTER = "gyro"
    LOW_PASS = "total"


GRAVITY_SOURCES = {
    GravitySource.STREAM: "the gravity stream",
    GravitySource.ATTITUDE: "the attitude",
    GravitySource.TILT_FILTER: "the tilt filter",
    GravitySource.LOW_PASS: "a low-pass of total",
}
ORIGINS = {
    "linear": "total minus gravity from {sources}",
    "total": "linear plus gravity from {sources}",
    "up": "{sources}",
}
STRETCH = {"ends": "{start:.1f} to {end:.1f} s", "source": "{recording} ({ends})"}


class Kind(StrEnum):
    """The kind of a flag, which stands before the colon in its text."""

    ABOVE_GRID = "above-grid"
    ASSUMED = "assumed"
    ATTITUDE = "attitude"
    CALIBRATION = "calibration"
    CHECKSUM = "checksum"
    CLIP = "clip"
    CLOCK = "clock"
    CUT = "cut"
    CUT_SHORT = "cut short"
    DAMAGED = "damaged"
    GAPS = "gaps"
    HELD = "held"
    IDLE = "idle"
    IGNORED = "ignored"
    LOW_PASS = "low-pass"
    MIXED_GRAVITY = "mixed-gravity"
    MODEL_LABELLED = "model-labelled"
    OVERLAP = "overlap"
    RATE = "rate"
    REPAIRED = "repaired"
    RESAMPLED = "resampled"
    SATURATED = "saturated"
    SCALE = "scale"
    SHORT = "short"
    SIGNS = "signs"
    SLOW_MOTION = "slow-motion"
    SPIKE = "spike"
    STUCK = "stuck"
    UNCALIBRATED = "uncalibrated"
    UNDATED = "undated"
    UNLOCATED = "unlocated"
    ZONE = "zone"


_AXES = ("x", "y", "z", "every axis")


def _join_first(items: list[str], count: int) -> str:
    """Join the items, which are the first of `count`, and say how many more there are."""
    more = f" and {count - len(items)} more" if count > len(items) else ""
    return ", ".join(items) + more


def _stuck(stream: str, axis: int, spans: Any, count: int, seconds: float, always: bool) -> str:
    listed = _join_first([f"{start:.1f} to {end:.1f} s" for start, end in spans], count)
    share = "the whole time" if always else f"{seconds:.0f} s in all"
    return f"{stream} stands still on {_AXES[axis]} from {listed} ({share})"


def _spikes(stream: str, spikes: Any, count: int) -> str:
    unit = "rad/s" if stream == "gyro" else "m/s²"
    places = [f"{size:.0f} {unit} on {_AXES[axis]} at {time:.2f} s" for size, axis, time in spikes]
    return f"{stream} jumps for one sample to {_join_first(places, count)}"


def _repaired(stream: str, repairs: Any) -> str:
    parts = [
        f"{rows} {'dropped' if dropped else 'sorted'} ({cause})" for cause, rows, dropped in repairs
    ]
    return f"rows of {stream}: {', '.join(parts)}"


def _partial_overlap(stream: str, seconds: float) -> str:
    length = f"{seconds:.1f}" if seconds < 1 else f"{seconds:.0f}"
    return (
        f"{stream} misses {length} s of the acceleration, and what needs it uses only the overlap"
    )


def _beyond_the_trip(asked: str, ends: Any, dates: Any) -> str:
    dated = "or {} to {} {}".format(*dates) if dates else "and has no date"
    runs = f"it runs from {ends[0]:,.1f} to {ends[1]:,.1f} s"
    return f"the trip list asks for it {asked}, but {runs}, {dated}"


class Finding(Enum):
    """One cause of a flag, with its kind and its sentence.

    A sentence is a template for `str.format`, or a function of the same values.
    """

    kind: Kind
    sentence: str | Callable[..., str]

    def __new__(cls, kind: Kind, sentence: str | Callable[..., str]) -> Self:
        member = object.__new__(cls)
        member._value_ = len(cls.__members__)  # A function could not be pickled.
        member.kind, member.sentence = kind, sentence
        return member

    # The samples
    GAPS = Kind.GAPS, "{count} in {stream}, {seconds:.1f} s in all ({share:.0%} of the time)"
    SATURATED = Kind.SATURATED, "{count} samples of {stream} are at the sensor's limit"
    REPAIRED = Kind.REPAIRED, _repaired
    TOO_FEW_SAMPLES = (
        Kind.IGNORED,
        lambda stream, count: f"{stream} has {format_count(count, 'usable sample')}",
    )
    DEAD_TOTAL = Kind.IGNORED, "total is all zeros, as from a dead sensor"
    FREE_FALL = Kind.ASSUMED, "{count} rows of 0, 0, 0 in total are free fall"
    ONE_AXIS = Kind.ASSUMED, "linear has one axis, which is stored as z"
    NAIVE_TIMES = Kind.ZONE, "the dates name no time zone, so UTC stands in for it"
    ODD_MODULUS = (
        Kind.SCALE,
        "{stream} has a median modulus of {median:.3g}, where gravity alone is 9.8 m/s²; "
        "check its unit",
    )

    # Faults of a sensor
    CHANGING_RATE = (
        Kind.RATE,
        "{stream} runs at {low:.1f} to {high:.1f} Hz, {mean:.1f} Hz on average",
    )
    IDLE_SLEEP = (
        Kind.IDLE,
        "{stream} repeats its last sample for {seconds:.0f} s ({share:.0%} of the samples), "
        "while the logger slept",
    )
    HELD_VALUES = (
        Kind.HELD,
        "{stream} repeats each value {times:.2g} times: the sensor updates at {rate:.3g} Hz",
    )
    STUCK = Kind.STUCK, _stuck
    SPIKES = Kind.SPIKE, _spikes

    # The methods
    NO_OVERLAP = Kind.OVERLAP, "{stream} shares no time with the acceleration and is not used"
    PARTIAL_OVERLAP = Kind.OVERLAP, _partial_overlap
    SLOW_MOTION = (
        Kind.SLOW_MOTION,
        "gravity came from a {cutoff:g} Hz low-pass, which takes slower motion with it, so the "
        "bulk band and the sickness dose are much too low",
    )
    MIXED_GRAVITY = (
        Kind.MIXED_GRAVITY,
        lambda count, trips: (
            f"{count:,} of {format_count(trips, 'trip')} took gravity from a low-pass"
        ),
    )
    SHORT_CLIP = (
        Kind.CLIP,
        "{clip:g} s off each end of the recording would leave too little of these {duration:.1f} "
        "s, so {at_start:.1f} s were dropped at the start and {at_end:.1f} s at the end",
    )
    NO_CALIBRATION = Kind.CALIBRATION, "left out, as {reason}"
    ABOVE_GRID = (
        Kind.ABOVE_GRID,
        "{share:.0%} of the power lies above {top:.3g} Hz, where the spectra end; raise "
        "frequency_high to see it",
    )
    SHORT_TRIP = (
        Kind.SHORT,
        lambda seconds: f"it lasts {format_duration(seconds)}, so its low frequencies are coarse",
    )
    LEANING_ATTITUDE = (
        Kind.ATTITUDE,
        "it turns gravity {degrees:.0f}° off the vertical, so the quaternion convention or the "
        "signs are wrong",
    )
    NO_LOW_PASS = Kind.LOW_PASS, "skipped, as a rate of {rate:.3g} Hz cannot carry {cutoff:g} Hz"
    HOURS_UNDATED = Kind.UNDATED, "hours count from the first sample, and f1 is unknown"
    HOURS_IN_UTC = Kind.ZONE, "unknown, so the hours are those of UTC (--timezone)"
    COUNTS_RESAMPLED = (
        Kind.RESAMPLED,
        "counts come from total at 30 Hz, as its {rate:.4g} Hz is not an even clock at one of "
        "ActiGraph's rates",
    )

    # Archives and stretches
    CHANGED = Kind.CHECKSUM, lambda streams: f"{', '.join(streams)} changed since it was stored"
    CHANGED_OR_DAMAGED = (
        Kind.CHECKSUM,
        lambda streams: f"{', '.join(streams)} changed or was damaged since it was stored",
    )
    UNUSABLE_ATTRIBUTE = Kind.IGNORED, "the attribute {name}, which is {what}"
    SENSELESS_ATTRIBUTE = Kind.IGNORED, "the attribute {name} = {text!r}"
    STORED_UNLOCATED = Kind.UNLOCATED, "it was stored without a location; read its recording again"
    UNKNOWN_RECORDING_SPAN = (
        Kind.CLIP,
        "this stretch was stored without the ends of its recording, so clip drops samples at its "
        "cuts too; remove it, and ingest it again",
    )
    RECORDING_REPAIRED = Kind.REPAIRED, "the whole recording lost {count} rows of {stream}"
    MODEL_LABELLED = Kind.MODEL_LABELLED, "a model chose its mode (confidence {confidence})"

    # Reading: tables and their columns
    UNUSABLE_PART = Kind.IGNORED, "{reason}"
    OTHER_RECORDING = Kind.IGNORED, "{table} is another recording; give its file by itself"
    SECOND_STREAM = Kind.IGNORED, "a second {stream} stream ({where})"
    NO_SUCH_COLUMN = Kind.IGNORED, "{option} {column!r}, as there is no such column"
    ANDROID_NUMBERS = Kind.ASSUMED, "the sensors' numbers are Android's"
    UNUSED_LABELS = (
        Kind.IGNORED,
        "{column}, which has {count} labels; --label-column {argument} makes a trip of each run",
    )
    AXES_BY_POSITION = Kind.ASSUMED, "the axes are columns {columns} (--columns)"
    GYRO_AXES_UNKNOWN = Kind.IGNORED, "{columns:.200}, as their axes are unknown (--gyro-columns)"
    AGAINST_ITS_NAME = Kind.ASSUMED, "{column} is acceleration, as --columns says against its name"
    DOUBTFUL_SENSOR = Kind.ASSUMED, "the axes are acceleration, though {evidence}"
    UNCALIBRATED = (
        Kind.UNCALIBRATED,
        "{stream} is from the uncalibrated sensor, for lack of another",
    )

    # Reading: units, gravity and signs
    UNSURE_UNIT = Kind.ASSUMED, "{stream} is in {unit} ({option})"
    UNSURE_GRAVITY = Kind.ASSUMED, "gravity is {gravity}, going by {evidence} (--gravity)"
    GRAVITY_AGAINST_HEADER = (
        Kind.ASSUMED,
        "a steady {level:.3g} {unit} is gravity, though the header says it is removed",
    )
    SIGNED_COUNTS = Kind.ASSUMED, "the counts are signed; but {advice}"
    OPPOSITE_SIGN = Kind.SIGNS, "linear has the opposite sign to {evidence}"
    LINEAR_UNIT_DIFFERS = (
        Kind.SCALE,
        "linear is in {unit} going by {evidence}, and not in {stated} as by {stated_by}",
    )
    GYRO_LIKE_GRAVITY = (
        Kind.SCALE,
        "gyro keeps a modulus of {level:.3g}, like gravity; if it is the acceleration, give "
        "--columns {columns}",
    )
    ATTITUDE_INVERTED = (
        Kind.ATTITUDE,
        "it turns the earth's frame into the device's, and was inverted",
    )
    ATTITUDE_UNUSED = (
        Kind.IGNORED,
        "the attitude, which turns gravity {degrees:.0f}° off the vertical",
    )
    UNSURE_SIGNS = (
        Kind.SIGNS,
        "no metadata names the platform, so {platform}'s signs are assumed (--signs)",
    )
    GYRO_UNIT_DIFFERS = (
        Kind.SCALE,
        "gravity turns as if gyro were in {unit}, and not in {stated}; check --gyro-units",
    )
    GYRO_UNIT_CORRECTED = (
        Kind.ASSUMED,
        "gravity turns as if gyro were in {unit}, and not in {stated} (--gyro-units)",
    )
    GYRO_LIKE_DEGREES = (
        Kind.SCALE,
        "gravity turns far less than it would with gyro in rad/s, as by {evidence}; it may be "
        "in deg/s",
    )

    # Reading: clocks
    CLOCK_UNWRAPPED = Kind.CLOCK, "{column} starts again at {limit:.10g}, and was unwrapped"
    SAMPLES_LOST = Kind.CLOCK, "{column} shows that {lost} of {taken} samples were lost"
    UNSURE_STEP_UNIT = (
        Kind.ASSUMED,
        "{column} holds steps in {unit}, going by their size (--time-unit or --rate)",
    )
    CLOCKS_DISAGREE = (
        Kind.CLOCK,
        "{column} is the clock, and runs {speed:.3g} times as fast as {other} (--columns)",
    )
    NOT_NAMED_AS_TIME = Kind.IGNORED, "{column} as the clock, since its name is not a time's"
    UNSURE_TIME_UNIT = (
        Kind.ASSUMED,
        "{column} is in {unit}, going by {evidence} (--time-unit or --rate)",
    )
    CONSTANT_CLOCK = Kind.ASSUMED, "{clock} throughout, as {column} never changes"
    SHARED_TIMES = (
        Kind.CLOCK,
        "{samples:.3g} samples share each time, and were spread out evenly at {rate:.4g} Hz",
    )
    RATE_AGAINST_METADATA = Kind.CLOCK, "it runs at {rate:.4g} Hz, though {where} say {stated:g} Hz"

    # Reading: dates and zones
    DATES_WITHOUT_ZONE = (
        Kind.ZONE,
        "the dates name no time zone, so UTC stands in for it (--timezone)",
    )
    NO_DAYLIGHT_SAVING = (
        Kind.CLOCK,
        "it runs straight through a change of daylight saving, as a logger's does, so {offset} "
        "holds throughout",
    )
    UNUSABLE_DATES = Kind.UNDATED, "{reason}"
    OTHER_EPOCH = Kind.UNDATED, "the clock would put it before 2000, so it has another epoch"
    AMBIGUOUS_START = (
        Kind.UNDATED,
        "the start {text!r} may have the day or the month first (--date-order)",
    )
    START_AT_MIDNIGHT = Kind.ASSUMED, "it starts at midnight, as --start gives no time of day"
    START_AGAINST_CLOCK = (
        Kind.CLOCK,
        "its own clock starts at {time}; a date alone in --start keeps that",
    )
    START_WITHOUT_ZONE = (
        Kind.ZONE,
        "--start names no time zone, so UTC stands in for it (--timezone)",
    )
    START_OF_PART = (
        Kind.ASSUMED,
        "--start dates its own first sample, as the table's clock runs back before it",
    )

    # Reading: options that were given and not used
    START_UNUSED = Kind.IGNORED, "{option}, as the recording has a date of its own"
    TIMEZONE_UNUSED = Kind.IGNORED, "{option}, as the recording names {zone}"
    DATE_ORDER_UNUSED = Kind.IGNORED, "{option}, as {where} say {order}"
    ZERO_COUNTS_UNUSED = Kind.IGNORED, "{option}, as the values are no unsigned counts around it"
    UNIT_UNUSED = Kind.IGNORED, "{option}, as {stream} is in {unit}"
    RATE_STATED = Kind.IGNORED, "{option}, as {where} give {rate:g} Hz"
    RATE_MEASURED = Kind.IGNORED, "{option}, as the file gives {rate:.4g} Hz"
    TIME_UNIT_UNUSED = Kind.IGNORED, "{option}, as the clock is in {unit}"
    SIGNS_UNUSED = Kind.IGNORED, "{option}, as {app} wrote this with those of {platform}"
    NO_SUCH_CHOICE = Kind.IGNORED, "{option}, as {file_format} leaves no such choice"

    # Reading: loggers
    LOGGER_WITHOUT_ZONE = (
        Kind.ZONE,
        "its clock names no time zone, so UTC stands in for it (--timezone)",
    )
    LOGGER_IN_OTHER_ZONE = (
        Kind.ZONE,
        "it was set up for {offset}, but days and hours follow --timezone {zone}, which is "
        "{local} at the start",
    )
    LOGGER_ZONE_UNKNOWN = (
        Kind.ZONE,
        "it may be set up for another zone, but days and hours follow --timezone {zone}",
    )
    DAMAGED_PIECES = (
        Kind.DAMAGED,
        lambda count, piece: f"{format_count(count, piece)} could not be read",
    )
    WRONG_ZIP_CHECKSUM = (
        Kind.DAMAGED,
        "the zip's checksum fails, so any of the samples may be wrong",
    )
    SLEEP_NOT_FILLED = (
        Kind.IDLE,
        lambda seconds: (
            f"{format_duration(seconds)} of sleep are beyond the limit on filling, and left as gaps"
        ),
    )
    CALIBRATION_LOST = (
        Kind.ASSUMED,
        "the samples are calibrated, though no calibration.json is left",
    )
    RATE_AGAINST_INFO = Kind.CLOCK, "it runs at {rate:g} Hz, though info.txt says {stated:g} Hz"
    UNSURE_LOGGER_SCALE = Kind.ASSUMED, "total is in {unit}"
    RATE_AGAINST_HEADER = (
        Kind.CLOCK,
        "it runs at {rate:.5g} Hz, though its header says {stated:g} Hz",
    )
    PAGES_MISSING = (
        Kind.CUT_SHORT,
        "it has {pages:,} of the {promised:,.0f} pages that its header counts",
    )
    COMPRESSION_BROKEN = Kind.CUT_SHORT, "its compressed data ends early or is damaged"
    ZIP_END_MISSING = Kind.CUT_SHORT, "the end of the zip is missing"
    ZIP_DAMAGED = Kind.CUT_SHORT, "the zip is damaged"
    ENDS_INSIDE = Kind.CUT_SHORT, "it ends inside a {piece}"
    CUT_SHORT = Kind.CUT_SHORT, lambda causes: "; ".join(causes)

    # Reading: the location
    LOCATION_UNUSABLE = (
        Kind.UNLOCATED,
        lambda causes: f"its location could not be used: {'; '.join(causes)}",
    )
    NO_LOCATION = Kind.UNLOCATED, "no location was found in the recording, and no GPX fits its time"
    TRACK_WITHOUT_DATE = Kind.IGNORED, "{track}, as the recording has no date (--start)"
    TRACK_WITHOUT_ZONE = (
        Kind.IGNORED,
        "{track}, as the recording's time zone is unknown (--timezone)",
    )
    TRACK_UNUSABLE = Kind.IGNORED, "{track}, as it {reason}"
    TRACK_AT_OTHER_TIME = Kind.IGNORED, "{track}, as it shares no time with the acceleration"
    RIVAL_TRACKS = (
        Kind.IGNORED,
        "{other} and {track}, as they cover the same time; name one as the recording",
    )
    TRACK_BY_TIME = Kind.ASSUMED, "the location is that of {track}, which fits its time"
    TRACK_DAMAGED = (
        Kind.DAMAGED,
        lambda track, count: (
            f"{track} is not valid XML, and {format_count(count, 'point')} of it could not be read"
        ),
    )
    FIXES_UNUSABLE = Kind.IGNORED, "the location in {table}, which {reason}"

    # Reading: trip lists
    LIST_BY_CLOCK = Kind.ASSUMED, "the trip list's {asked} is by the clock, not since the start"
    LIST_WITHOUT_ZONE = (
        Kind.ZONE,
        "UTC stands in for the zone of the trip list's times (--timezone)",
    )
    LIST_BEYOND_TRIP = Kind.CUT, _beyond_the_trip
