import numpy as np

from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables
from jostle.trip import Trip


def layouts(settings: Settings) -> list[Layout]:
    return [Layout("crest", [Column("factor", units="1")])]


def run(streams: Streams, trip: Trip) -> Tables:
    size = np.linalg.norm(streams.linear().values, axis=1)
    return {"crest": {"factor": [size.max() / np.sqrt(np.mean(size**2))]}}
