"""Finds how much more memory this process may take."""

import os
import re
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
# The key is the controllers that a line of /proc/self/cgroup names. The value is the folder, the
# files of the limit and the use, and the statistic of the page cache, which the kernel can free.
_CGROUP_FILES = {
    "": ("", "memory.max", "memory.current", "file"),
    "memory": ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_cache"),
}
_UNREADABLE = (OSError, ValueError)


def _read_size(path: Path, name: str) -> int:
    """Return the size in bytes that a file of the kernel's statistics gives for `name`."""
    match = re.search(rf"^{name}:?\s+(\d+)( kB)?", path.read_text(), re.MULTILINE)
    if not match:
        raise ValueError(name)
    return int(match[1]) * (1024 if match[2] else 1)


def _left_in_cgroups() -> Iterator[int]:
    """Yield the free bytes at each level, as a container or a Slurm job may limit any of them."""
    for line in (PROC / "self/cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers in _CGROUP_FILES:
            root, limit, use, cache = _CGROUP_FILES[controllers]
            path = PurePosixPath(group.lstrip("/"))
            for level in (path, *path.parents):
                with suppress(*_UNREADABLE):
                    folder = CGROUPS / root / level
                    left = int((folder / limit).read_text()) - int((folder / use).read_text())
                    yield left + _read_size(folder / "memory.stat", cache)


def _limits() -> Iterator[int]:
    """Yield the bytes that each readable limit leaves."""
    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(*_UNREADABLE):
        yield _read_size(PROC / "meminfo", "MemAvailable")
    with suppress(*_UNREADABLE):
        yield from _left_in_cgroups()
    for kind, use in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            with suppress(*_UNREADABLE):
                yield limit - _read_size(PROC / "self/status", use)


def available_memory() -> int:
    """Return the fewest bytes that the machine, the cgroups and `ulimit` leave."""
    return min(_limits())
