"""Gets an input's bytes and text, whatever saved it: files or standard input, gzip, any of the
usual character sets and line ends. Oversized input is refused before it is held in memory."""

import codecs
import copy
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any

from ..._base.errors import InputError
from ..._base.limits import MAX_FILE_BYTES, MAX_LINE_LENGTH, MAX_LINES
from ..._problem.notation import Notation
from .frames import frame_as_csv, is_frame
from .names import plain_text
from .place import Place

_CHUNK = 1 << 20
_PLAIN_BYTES = b"\t\n" + bytes(range(32, 127))
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def name_of(path: Any) -> str:
    """Name an input as messages do."""
    if is_frame(path):
        return "the DataFrame"
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return "standard input" if path == "-" else str(os.fspath(path))


class Source:
    def __init__(
        self,
        path: Any,
        charset: str | None = None,
        max_bytes: int = MAX_FILE_BYTES,
        unit: str | None = None,
    ) -> None:
        """`path` may be "-" for standard input, or a DataFrame. `unit` is that of the file's bare
        frequencies."""
        name = name_of(path)
        self.place = Place(name, Notation(unit, origin=f"{name}: "))
        self._declared_charset = charset
        self._suggested_charset: str | None = None
        self._max_bytes = max_bytes
        try:
            if is_frame(path):
                self.data = frame_as_csv(path)
            elif path == "-":
                self.data = self._read(sys.stdin.buffer)
            else:
                with open(path, "rb") as file:
                    self._check_size(os.fstat(file.fileno()).st_size)
                    self.data = self._read(file)
        except InputError:
            raise
        except (OSError, ValueError, AttributeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise self.place.error(0, f"cannot be read: {cause}") from None
        if self.data.startswith(b"\x1f\x8b"):
            try:
                self.data = self._read(gzip.GzipFile(fileobj=io.BytesIO(self.data)))
            except (OSError, EOFError, zlib.error) as error:
                raise self.place.error(0, f"the gzip data is damaged: {error}") from None

    def _read(self, file: IO[bytes] | gzip.GzipFile) -> bytes:
        buffer = io.BytesIO()
        while chunk := file.read(_CHUNK):
            self._check_size(buffer.tell() + len(chunk))
            buffer.write(chunk)
        return buffer.getvalue()

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            raise self.place.error(0, f"larger than the limit of {self._max_bytes >> 20} MB")

    @cached_property
    def _charset(self) -> str:
        for mark, charset in _BYTE_ORDER_MARKS:
            if self.data.startswith(mark):
                return charset
        if self._declared_charset:
            return self._known(self._declared_charset)
        head = self.data[:4096]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 40:
            return "utf-16-le" if odd > even else "utf-16-be"
        if self.data.isascii():
            return "utf-8"
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for start in range(0, len(self.data), _CHUNK):
                decoder.decode(self.data[start : start + _CHUNK], start + _CHUNK >= len(self.data))
        except UnicodeDecodeError:
            if self._suggested_charset:
                return self._known(self._suggested_charset)
            if 0 not in head:
                self.place.warn(0, "not UTF-8; read as Windows-1252 (--charset names another)")
            return "cp1252"
        return "utf-8"

    def _known(self, charset: str) -> str:
        try:
            io.TextIOWrapper(io.BytesIO(), charset)
        except (LookupError, ValueError, TypeError):
            raise self.place.error(0, f"unknown character set {charset!r}") from None
        return charset

    def suggest_charset(self, charset: str) -> None:
        """Take note of the character set that the text names. It counts unless the text is
        Unicode, as it is once an editor has saved it again."""
        self._suggested_charset = charset

    def settle_charset(self) -> None:
        """So that a warning about it is not lost in a muted trial reading."""
        _ = self._charset

    def with_data(self, data: bytes) -> "Source":
        """The same file, for a reader that has taken a part of it."""
        part = copy.copy(self)
        part.data = data
        return part

    def in_unit(self, unit: str | None) -> "Source":
        """Return the same file, for a reader that knows the unit of its bare numbers."""
        other = copy.copy(self)
        other.place = Place(self.place.name, Notation(unit, origin=self.place.locate(0)))
        return other

    def head(self, size: int = 4096) -> str:
        """The start of the text, for recognising a format. It never warns or fails."""
        marked = (name for mark, name in _BYTE_ORDER_MARKS if self.data.startswith(mark))
        text = self.data[: 4 * size].decode(next(marked, "latin-1"), errors="ignore")
        return plain_text(text.replace("\0", "")[:size])

    def text(self) -> str:
        try:
            return self.data.decode(self._charset)
        except UnicodeError:
            raise self.place.error(0, f"binary data, or damaged {self._charset} text") from None

    def whole_text(self) -> str:
        """Return all that `lines` yields. Short lines of plain ASCII need none of its care."""
        is_plain = not self.data.translate(None, _PLAIN_BYTES)
        lengths = list(map(len, self.data.split(b"\n", MAX_LINES))) if is_plain else []
        if 0 < len(lengths) < MAX_LINES and max(lengths) < MAX_LINE_LENGTH:
            return self.text()
        return "".join(self.lines())

    def lines(self, first: int = 1, keep_ends: bool = False) -> Iterator[str]:
        """Yield the text line by line. Any line end becomes a newline, unless `keep_ends`."""
        if len(self.data) > MAX_LINES and max(map(self.data.count, (b"\n", b"\r"))) > MAX_LINES:
            raise self.place.error(0, f"more than the limit of {MAX_LINES:,} lines")
        # Five bytes have no meaning in Windows-1252; they do in other code pages.
        errors = "backslashreplace" if self._charset == "cp1252" else "strict"
        text = io.TextIOWrapper(
            io.BytesIO(self.data), self._charset, errors, "" if keep_ends else None
        )
        number = first - 1
        try:
            while line := text.readline(MAX_LINE_LENGTH + 1):
                number += 1
                if "\0" in line:
                    raise self.place.error(number, "this is binary data, not text")
                if len(line) > MAX_LINE_LENGTH:
                    raise self.place.error(
                        number, f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
                    )
                yield plain_text(line).rstrip("\x1a")  # the end-of-file mark of DOS
        except UnicodeError:
            raise self.place.error(0, f"binary data, or damaged {self._charset} text") from None
