"""Tunes the C allocator of a process that runs one command. The library leaves its caller's alone."""

import ctypes

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's options of mallopt


def reuse_freed_memory() -> None:
    """Keep freed arrays of up to 32 MiB for the next superstep, which would otherwise fault them in."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 128 << 20)
