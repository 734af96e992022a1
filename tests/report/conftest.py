import pytest

import jostle
from jostle.demo.synthetic import synthetic_trip
from support import ODD_NAMES, noisy_trip


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """Every method, on trips whose names mean something to HTML, Matplotlib or a spreadsheet."""
    trips = [synthetic_trip("Bike", 60 + 30 * seed, seed) for seed in range(4)]
    for index, trip in enumerate(trips):
        trip.mode, trip.name = ODD_NAMES[index % 2], ODD_NAMES[3 - index]
    trips += [noisy_trip("<script>alert(1)</script>", "_bus"), noisy_trip("brief", "=1+1", 99)]
    path = tmp_path_factory.mktemp("report") / "r.h5"
    return jostle.analyze(trips, path, methods="all", mode_key={"<b>": "=1+1"}, runs=5)
