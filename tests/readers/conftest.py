import pytest

import jostle


@pytest.fixture
def save(tmp_path):
    def saved(contents, name="ride.csv"):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return saved


@pytest.fixture
def read(save):
    return lambda contents, name="ride.csv", **options: jostle.read(save(contents, name), **options)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ride"
