"""The arguments of the spectrum's kernel, apart from the samples."""

from typing import NamedTuple

from jostle.base.types import Floats
from jostle.engine import load_single_precision
from jostle.settings import Settings


class Request(NamedTuple):
    frequency: Floats  # Hz, at which the spectrum is returned
    settings: Settings


def request_of(settings: Settings, frequency: Floats) -> Request:
    """Make a request, and load FFTW in single precision if the kernel will need it."""
    if settings.precision == "single":
        load_single_precision()
    return Request(frequency=frequency, settings=settings)
