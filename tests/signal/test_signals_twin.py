"""The core pairs and derives streams as its twin does."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle import Stream
from jostle.batch.step import streams_of
from jostle.engine import using
from jostle.signal.streams import signals_of
from rides import ride

RIDE = ride(40, 50)
ROWS = len(RIDE.time)
SETTINGS = jostle.Settings()
# A hole is its first row and its length. It may cover an end of the stream.
HOLES = st.lists(st.tuples(st.integers(-300, ROWS), st.integers(1, 600)), max_size=3)
CLOCKS = st.tuples(st.sampled_from([0, 0, 0.007, -1.503, 25.001, 100]), st.sampled_from([1, 1, 3]))
HELPERS = st.dictionaries(
    st.sampled_from(["gravity", "attitude", "gyro"]), st.tuples(HOLES, CLOCKS)
)


def stream(name, holes, clock=(0, 1)):
    """`clock` is a delay in seconds, and the step between the rows that are kept."""
    kept = np.arange(ROWS) % clock[1] == 0
    for first, length in holes:
        kept[max(first, 0) : max(first + length, 0)] = False
    return Stream(RIDE.time[kept] + clock[0], getattr(RIDE, name)[kept])


def answers(engine, recorded, base, idle):
    """Returns the error, the flags, the origins and the arrays that each question gives."""
    questions = [
        lambda streams: streams.linear(),
        lambda streams: streams.total(),
        lambda streams: streams.up_at(streams.recorded[base]),
        lambda streams: streams.up_at(streams.linear()),
        lambda streams: streams.up_at(streams.total()),
        lambda streams: streams.paired(streams.recorded[base], "gyro") or (),
    ]
    found = []
    signals = signals_of(recorded, SETTINGS, jostle.Trip(idle=idle))
    with using(engine):
        for question in questions:
            streams, arrays, error = streams_of(signals, SETTINGS, jostle.Trip(idle=idle)), [], None
            try:
                if idle is not None:
                    streams.leave_out_idle()
                for part in question(streams):
                    arrays += part if isinstance(part, Stream) else [part]
            except jostle.InputError as failure:
                error = type(failure), str(failure)
            found.append(((error, streams.quality.flags, streams.derived), arrays))
    return found


@settings(max_examples=80)
@given(
    base=st.sampled_from(["total", "total", "linear"]),
    holes=HOLES,
    helpers=HELPERS,
    idle=st.sampled_from([None, None, np.array([[12.0, 15.0]])]),
)
def test_any_overlaps_and_holes(base, holes, helpers, idle):
    recorded = {base: stream(base, holes)}
    recorded |= {name: stream(name, *shape) for name, shape in helpers.items()}
    both = (answers(engine, recorded, base, idle) for engine in ("native", "numpy"))
    for (notes, arrays), (expected_notes, expected_arrays) in zip(*both, strict=True):
        assert notes == expected_notes
        for array, expected in zip(arrays, expected_arrays, strict=True):
            np.testing.assert_allclose(array, expected, rtol=0, atol=1e-9)
