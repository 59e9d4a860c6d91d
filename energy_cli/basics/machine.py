"""The cores and the memory that this process may use. In a container they are not the host's."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUP = Path("/sys/fs/cgroup")


def cores() -> int:
    process = psutil.Process()
    count = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, (_CGROUP / "cpu.max").read_text().split())
        count = min(count, max(round(quota / period), 1))
    return count


def memory(*, free: bool = False) -> int:
    """In bytes: all of it, or what is free now."""
    host = psutil.virtual_memory()
    size = int(host.available if free else host.total)
    with suppress(OSError, ValueError):
        size = min(size, int((_CGROUP / "memory.max").read_text()))
    return size
