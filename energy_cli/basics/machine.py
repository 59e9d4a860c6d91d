"""The cores and the memory that this process may use. In a container they are not the host's."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUP, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def cores() -> int:
    process = psutil.Process()
    count = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1
    for group in _groups("cpu"):
        with suppress(ValueError):
            quota, period = map(
                int, _words(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
            )
            count = min(count, max(round(quota / period), 1)) if quota > 0 else count
    return count


def memory(*, free: bool = False) -> int:
    """In bytes: all of it, or what is free now."""
    host = psutil.virtual_memory()
    size = int(host.available if free else host.total)
    for group in _groups("memory"):
        with suppress(ValueError):
            (limit,) = map(int, _words(group, "memory.max", "memory.limit_in_bytes"))
            figures = _words(group, "memory.stat")
            used = dict(zip(figures[::2], figures[1::2], strict=True))
            size = min(size, limit - free * int(used.get("anon", used.get("total_rss", 0))))
    return size


def _groups(controller: str) -> Iterator[Path]:
    """Linux's control groups that hold this process, of either version. Each may set a limit."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                yield from (_CGROUP / controllers / group for group in (own, *own.parents))


def _words(group: Path, *names: str) -> list[str]:
    """Those of the files that exist."""
    words = []
    for name in names:
        with suppress(OSError):
            words += (group / name).read_text().split()
    return words
