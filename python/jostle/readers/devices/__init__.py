"""This package reads the binary files that wrist and hip loggers write.

Start at `finding.py`, which recognises such a file. The device's own module then decodes it, and
`trips.py` opens the trip. To add a device, write one module and add its `DEVICE` to the list here.
"""

from jostle.readers.devices import actigraph, axivity, geneactiv

DEVICES = (actigraph.DEVICE, axivity.DEVICE, geneactiv.DEVICE)


def is_logger(model: str) -> bool:
    """Return whether a trip's `device` is the name of a logger's model."""
    return model.startswith(tuple(device.maker for device in DEVICES))
