"""These programs do only the work that a job cannot avoid. They show the machine's limit.

python -m benchmarks.limits read ARCHIVE
python -m benchmarks.limits inflate FOLDER_OF_ZIPS
python -m benchmarks.limits copy FILE_OR_FOLDER OUTPUT
"""

import shutil
import struct
import sys
from pathlib import Path
from zipfile import ZipFile

from isal import isal_zlib

from benchmarks.measure import load_into_cache


def inflate(folder: Path) -> None:
    """Inflate the one table of each zip that the spectra need, with ISA-L as jostle does."""
    for path in folder.rglob("*.zip"):
        with ZipFile(path) as archive:
            member = archive.getinfo("Accelerometer.csv")
        with path.open("rb") as file:
            # A member's header has 30 bytes, and then a name and an extra field.
            file.seek(member.header_offset)
            name_length, extra_length = struct.unpack("<26xHH", file.read(30))
            file.read(name_length + extra_length)
            compressed = file.read(member.compress_size)
        isal_zlib.decompress(compressed, wbits=-15, bufsize=member.file_size)


def copy(source: Path, output: Path) -> None:
    """Copy the bytes of a file, or of all files in a folder, into one file."""
    with output.open("wb") as target:
        for path in filter(Path.is_file, [source, *source.rglob("*")]):
            with path.open("rb") as file:
                shutil.copyfileobj(file, target, 1024**2)


def main(task: str, *names: str) -> None:
    paths = [Path(name) for name in names]
    if task == "read":
        load_into_cache(*paths)
    elif task == "inflate":
        inflate(*paths)
    elif task == "copy":
        copy(*paths)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
