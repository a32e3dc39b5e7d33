"""gzip, bzip2 and xz as streams of blocks. All three allow members to follow each other in one file."""

import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from cgm.errors import InputError

BLOCK_BYTES = 2**19
EXTENSIONS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz"}


def detect(start: bytes) -> str | None:
    """The compression of a file with these first ten bytes."""
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bzip2"
    return "xz" if start.startswith(b"\xfd7zXZ\0") else None


def _engine(kind: str, compressing: bool) -> tuple[Any, type[Exception]]:
    """A fresh (de)compressor, and what it raises. Compression favours speed: outputs are large."""
    if kind == "gzip":
        return zlib.compressobj(3, wbits=31) if compressing else zlib.decompressobj(31), zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Compressor() if compressing else bz2.BZ2Decompressor(), OSError
    import lzma

    return lzma.LZMACompressor(preset=1) if compressing else lzma.LZMADecompressor(), lzma.LZMAError


def decompress(blocks: Iterable[bytes], kind: str, name: str) -> Iterator[bytes]:
    """Blocks of bounded size. Unlike the standard file classes, it refuses a damaged later member."""
    engine = None
    for data in blocks:
        while True:
            if engine is None:
                if not (data := data.lstrip(b"\0")):  # padding may follow a member
                    break
                engine, damaged = _engine(kind, compressing=False)
            try:
                block = engine.decompress(data, BLOCK_BYTES)
            except damaged as error:
                raise InputError(f"{name}: the {kind} data is damaged ({error})") from None
            if block:
                yield block
            if engine.eof:
                data, engine = engine.unused_data, None
            elif not (data := getattr(engine, "unconsumed_tail", b"")) and not block:
                break
    if engine is not None:
        raise InputError(f"{name}: the file is truncated: its {kind} data stops before the end")


def compress(blocks: Iterable[Any], kind: str) -> Iterator[bytes]:
    """One member. It holds no time stamp, so equal data gives equal bytes."""
    engine, _ = _engine(kind, compressing=True)
    for block in blocks:
        yield engine.compress(block)
    yield engine.flush()
