"""A limit on the process's address space, as shared servers set with ulimit."""

import os
import sys

import psutil


def address_cap() -> int | None:
    cap = psutil.Process().rlimit(psutil.RLIMIT_AS)[0] if sys.platform == "linux" else -1
    return cap if cap > 0 else None


# Arrow's own allocator reserves a gigabyte at a time. Arrow reads this when it is first imported.
if address_cap():
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
