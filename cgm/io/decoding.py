"""Text as people save it, turned into the one form that parsers see: UTF-8 whose lines end in LF."""

import codecs
from collections.abc import Iterable, Iterator

from cgm.errors import InputError

_MARKS = {  # the UTF-32 mark starts with the UTF-16 one
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def detect(head: bytes, requested: str | None) -> str:
    """The codec of a text: by its byte-order mark, else as requested, else by where its zero bytes are."""
    try:
        if requested is not None:
            "".encode(requested)
            requested = codecs.lookup(requested).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {requested!r}") from None
    for mark, codec in _MARKS.items():
        if head.startswith(mark):
            return codec
    if requested not in (None, "utf-16", "utf-32"):
        return str(requested)
    start = head[:4096]
    if b"\0" in start:
        for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            text = start.decode(codec, "replace")
            spaced = any(blank in text for blank in "\n\r ") and 4 * text.count("\n") >= start.count(b"\n")
            if spaced and "\0" not in text and "\ufffd" not in text[:-1]:
                return codec
    return "utf-8" if requested is None else f"{requested}-le"


def _as_windows_1252(text: str) -> str:
    """Replace the escapes of bytes that were not UTF-8. Windows-1252 is Latin-1 with more letters."""
    table = {0xDC00 + code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(128, 256)}
    return text.translate(table)


def repair(data: bytes) -> tuple[bytes, bool]:
    """Valid UTF-8, and whether some bytes had to be read as Latin-1.

    Each byte is judged by its neighbours alone, so the result does not depend on how a file is divided.
    """
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            return _as_windows_1252(data.decode(errors="surrogateescape")).encode(), True
    return data, False


def transcode(blocks: Iterable[bytes], codec: str, name: str) -> Iterator[bytes]:
    """The blocks as UTF-8, cut between characters. For `utf-8` itself, they still need `repair`."""
    errors = "surrogateescape" if codec == "utf-8" else "strict"
    decoder = codecs.getincrementaldecoder(codec)(errors)
    line = 1
    try:
        for block in blocks:
            if codec != "utf-8":
                block = decoder.decode(block).encode()
                line += block.count(b"\n")
            elif not block.isascii() or decoder.getstate()[0]:
                block = decoder.decode(block).encode(errors=errors)
            yield block
        yield decoder.decode(b"", final=True).encode(errors=errors)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(codec, "replace").count("\n")
        cause = f"the text is truncated or not {codec}; name its encoding with --encoding"
        raise InputError(f"{name}, line {line}: {cause}") from None


def tidy(lines: bytes) -> bytes:
    """Whole lines without byte-order marks, which joined files have at any line, and with LF line ends."""
    if b"\r" in lines:
        lines = lines.replace(b"\r\n", b"\n")
        if b"\r" in lines:  # a second conversion to CRLF leaves CR CR LF
            lines = lines.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\xef" in lines:
        while lines.startswith(codecs.BOM_UTF8):
            lines = lines[3:]
        lines = lines.replace(b"\n" + codecs.BOM_UTF8, b"\n")
    if lines.endswith(b"\x1a\n"):  # the end-of-file mark of DOS
        lines = lines[:-2] + b"\n"
    return lines
