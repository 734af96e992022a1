"""The sentence of every reason for which the pipeline refuses or skips a trip.

The core gives a reason by its name, with the values that its sentence needs.
"""

from enum import Enum, unique
from typing import Any

from jostle.errors import InputError, MissingStreamError


def _holds_gravity(steady: float, derived: bool) -> str:
    advice = "the gyroscope or gravity is wrong or saturated" if derived else "give it as total"
    return f"linear still holds gravity (a steady {steady:.2f} m/s²); {advice}"


def _segment_too_long(segment: float, length: int, longest: int, gaps: bool) -> str:
    piece = "the longest piece between gaps" if gaps else "the data"
    return (
        f"a segment of {segment:g} s needs {length} samples, and {piece} has {longest}; "
        "choose a shorter segment"
    )


def _second_pass(stream: str, back: float, sample: int, daylight_saving: bool) -> str:
    other_advice = ", or give --timezone if the clocks changed" if daylight_saving else ""
    return (
        f"the clock of {stream} runs back {back:.0f} s after sample {sample} and covers the same "
        f"time twice; split the file there{other_advice}"
    )


def _empty(streams: Any) -> str:
    counts = [
        f"{name} has {rows} usable sample{'' if rows == 1 else 's'}" for name, rows in streams
    ]
    return f"empty: {', '.join(counts) or 'it has neither a linear nor a total stream'}"


@unique
class Reason(Enum):
    """One reason. Its sentence is a template for `str.format`, or a function of the same values.

    A function stands in a tuple, because it would otherwise become a method of the enum.
    """

    def words(self, **values: Any) -> str:
        """Return the sentence with these values."""
        sentence: Any = self.value
        return str(
            sentence.format(**values) if isinstance(sentence, str) else sentence[0](**values)
        )

    def refusal(self, **values: Any) -> InputError:
        """Return the error that refuses a trip."""
        return InputError(self.words(**values))

    def skip(self, **values: Any) -> MissingStreamError:
        """Return the error that skips a trip."""
        return MissingStreamError(self.words(**values))

    # Reading
    FILE_CUT_SHORT = "the file is cut short"
    FILE_CHANGED = "the file changed while it was read"
    DAMAGED_ENCODING = "damaged: {dataset} does not describe the samples of its stream"
    TOO_LONG_TO_HOLD = (
        "this needs the whole stream in memory, and its {samples:,} samples are more than the "
        "limit of {most:,}"
    )

    # The survey
    EMPTY = (_empty,)
    SECOND_PASS = (_second_pass,)
    DEAD_SENSOR = "no power at all: every acceleration is zero, as from a dead sensor"
    IMPOSSIBLE_VALUES = (
        "physically impossible values in {stream}: {share:.0%} of the rows, up to {peak:.3g}; "
        "a spreadsheet may have lost the decimal marks"
    )
    COARSE_TIMES = (
        "the timestamps of {stream} are too coarse: {repeats} of {samples} repeat the one before; "
        "give the sampling rate with --rate"
    )

    # The shared stages
    NO_ACCELERATION = "there is no acceleration stream"
    NO_GRAVITY = "nothing gives the direction of gravity (total, gravity or attitude)"
    IDLE_THROUGHOUT = "the logger was in idle sleep throughout"
    STUCK_SENSOR = "no power at all: it never changes, as from a stuck sensor"
    HOLDS_GRAVITY = (_holds_gravity,)
    NEVER_STILL = "the sensor is never still near 1 g for {window:g} s"
    FEWER_THAN_MIN_SAMPLES = (
        "too short: it has {samples} samples in {duration:.1f} s, and the setting min_samples asks "
        "for {fewest}; lower that to analyse it"
    )
    CLIPPED_AWAY = (
        "too short: it lasts {duration:.1f} s, and --clip {clip:g} leaves {kept} of its {samples} "
        "samples where {fewest} are needed"
    )
    ABOVE_NYQUIST = (
        lambda cutoff, rate: (
            f"a cut-off of {cutoff:g} Hz is not below the Nyquist frequency, {rate / 2:g} Hz at a "
            f"rate of {rate:g} Hz"
        ),
    )
    TOO_FEW_FOR_FILTER = "{samples} samples are too few for this filter: the minimum is {fewest}"

    # The methods
    RATE_TOO_LOW = "it needs at least {limit:g} Hz, and total runs at {rate:.3g} Hz"
    RATE_TOO_HIGH = "it needs at most {limit:g} Hz, and total runs at {rate:.3g} Hz"
    FRACTIONAL_EPOCH = "it needs an epoch of whole seconds, not {epoch:g}"
    NO_WHOLE_EPOCH = "it has no whole epoch of {epoch:g} s"
    NO_START = "it has no start time"
    OUTSIDE_CALENDAR = "its times lie outside the calendar"
    NOT_A_UNIX_TIME = "{unix:g} is not a Unix time in seconds"
    WORLD_WITHOUT_ATTITUDE = "the world frame needs an attitude stream"
    SEGMENT_TOO_SHORT = "a segment of {segment:g} s holds under 2 samples at {rate:.4g} Hz"
    SEGMENT_TOO_LONG = (_segment_too_long,)
