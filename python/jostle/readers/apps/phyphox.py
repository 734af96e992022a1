"""phyphox. Its clock is the experiment's, which stops during a pause."""

from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import Stated, exact_number, offset_in
from jostle.readers.parse.table import Table


def _metadata(tables: list[Table]) -> Stated | None:
    """From the folder `meta`, or from a workbook's sheets of the same names."""
    resumed, timezone, device = [], None, ""
    for table in tables:
        if names.key(table.name) not in ("metadatatime", "metadatadevice"):
            continue
        for row in table.records():
            record = {names.key(name): value for name, value in row.items()}
            if record.get("event", "").upper() == "START":
                elapsed, unix = (
                    exact_number(record.get(name, "")) for name in ("experimenttime", "systemtime")
                )
                if elapsed is not None and unix is not None:
                    resumed.append((elapsed, unix))
                    timezone = timezone or offset_in(record.get("systemtimetext", ""))
            elif "deviceModel" in record.values():
                device = record.get("value", "")
    if not (resumed or device):
        return None
    start = resumed[0][1] - resumed[0][0] if resumed else None
    return Stated(
        "the metadata", start=start, timezone=timezone, device=device, resumed=(*resumed,)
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
