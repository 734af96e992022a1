"""The app phyphox records the time of the experiment, which stops during a pause."""

from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import StatedFacts, exact_number, offset_in
from jostle.readers.parse.table import Table


def _metadata(tables: list[Table]) -> StatedFacts | None:
    """Read the start, zone, pauses and device from the folder `meta` or a workbook's sheets."""
    starts = []  # Each start is a time of the experiment and its Unix time.
    timezone = None
    device = ""
    for table in tables:
        if names.key(table.name) not in ("metadatatime", "metadatadevice"):
            continue
        for row in table.records():
            record = {names.key(name): value for name, value in row.items()}
            if record.get("event", "").upper() == "START":
                elapsed = exact_number(record.get("experimenttime", ""))
                unix = exact_number(record.get("systemtime", ""))
                if elapsed is not None and unix is not None:
                    starts.append((elapsed, unix))
                    timezone = timezone or offset_in(record.get("systemtimetext", ""))
            elif "deviceModel" in record.values():
                device = record.get("value", "")
    if not (starts or device):
        return None
    start = starts[0][1] - starts[0][0] if starts else None
    resumed = tuple(starts)
    return StatedFacts(
        "the metadata", start=start, timezone=timezone, device=device, resumed=resumed
    )


APP = App(
    "phyphox",
    (Mark(header=r"Time \(s\),((Linear )?Acceleration x|Gyroscope x|X) \((m/s\^2|rad/s)\)"),),
    files={
        "rawdata": None,
        "accelerationwithg": "total",
        "accelerationwithoutg": "linear",
        "linearaccelerometer": "linear",
    },
    accel="total",
    metadata=_metadata,
)
