import io
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jostle.readers.parse.inflating import open_member

TEXT = np.random.default_rng(0).choice(list(b"0123456789,\n"), 300_000).astype("u1").tobytes()


def packed(contents):
    with zipfile.ZipFile(raw := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", contents)
    return raw.getvalue()


def pieces(raw, size):
    archive = zipfile.ZipFile(io.BytesIO(raw))
    with open_member(archive, archive.infolist()[0]) as file:
        return list(iter(lambda: file.read(size), b""))


@pytest.mark.parametrize("contents", [b"x", TEXT, bytes(3_000_000)], ids=["one", "text", "zeros"])
@pytest.mark.parametrize("size", [-1, 999, 1 << 20])
def test_every_read_is_whole(contents, size):
    found = pieces(packed(contents), size)
    assert b"".join(found) == contents
    assert all(len(piece) == size for piece in found[:-1])


@given(st.integers(40, 130_000), st.integers(1, 255))
def test_damage_is_never_passed_on(place, change):
    raw = bytearray(packed(TEXT))
    raw[place] ^= change
    with pytest.raises((zipfile.BadZipFile, EOFError)):
        pieces(raw, 1 << 16)
