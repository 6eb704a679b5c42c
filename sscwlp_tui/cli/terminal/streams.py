"""Standard output and error, for a reader who may have gone or may not speak UTF-8."""

import errno
import io
import sys
from typing import Any, TextIO

_READER_GONE = (errno.EPIPE, errno.EIO, errno.EINVAL)
"""Windows reports a closed pipe as EINVAL."""


class _Forgiving(io.FileIO):
    """A closed pipe or a lost terminal must not end a solve, nor change its exit code."""

    _failed = False

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if self._failed or error.errno in _READER_GONE or self.fileno() == 2:
                return len(data)
            self._failed = True  # a full disk is reported once, and not again by the flush at exit
            raise


def harden() -> None:
    """Make both streams forgiving, and have them spell out what their encoding lacks."""
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def _hardened(stream: TextIO | None) -> TextIO:
    if stream is None:
        return io.TextIOWrapper(io.BytesIO(), errors="backslashreplace", encoding="utf-8")
    if not isinstance(getattr(stream.buffer, "raw", stream.buffer), io.FileIO):
        return stream
    raw = _Forgiving(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(raw), stream.encoding, "backslashreplace", line_buffering=True)
