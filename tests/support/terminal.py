"""The real command in a pseudo-terminal."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import sys
import termios
import time

_ESCAPES = re.compile(r"\x1b\[[0-9;?<>=]*[ -/]*[@-~]")


class Terminal:
    """Runs `sscwlp` with these arguments. Use it in a `with` block, which ends the process."""

    def __init__(self, *arguments, size=(80, 24), **environment):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        dropped = ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES")
        inherited = {key: value for key, value in os.environ.items() if key not in dropped}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "sscwlp_tui", *map(str, arguments)],
            env={**inherited, "TERM": "xterm-256color", "PYTHONUTF8": "1", **environment},
            pass_fds=[slave],
            preexec_fn=lambda: os.login_tty(slave),
        )
        os.close(slave)
        self.output = b""
        self._seen = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def press(self, keys):
        """Type, and have `expect` look only at what is drawn from now on."""
        while self._read(0):
            pass
        self._seen = len(self.output)
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())

    def expect(self, pattern, timeout=180):
        """Read until the pattern has been drawn."""
        deadline = time.monotonic() + timeout
        while not (found := re.search(pattern, text := plain_text(self.output[self._seen :]))):
            assert time.monotonic() < deadline, f"{pattern!r} is not in {text[-2000:]}"
            # Only the tail is searched again, so that watching a long solve costs little.
            self._seen = max(self._seen, len(self.output) - 1000)
            assert self._read(0.1) or self.process.poll() is None, f"ended before {pattern!r}: {text[-2000:]}"
        return found

    def idle(self, seconds):
        """Keep reading for a while."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._read(left)

    def finish(self, timeout=20):
        """Wait for the end. Returns the exit code, and what was printed after the screen was restored."""
        deadline = time.monotonic() + timeout
        while self._read(0.01) or self.process.poll() is None:
            assert time.monotonic() < deadline, "the command did not end"
        return self.process.returncode, plain_text(self.output.rpartition(b"\x1b[?1049l")[2])

    def hang_up(self):
        """Close the terminal, as a lost connection does."""
        if self._master is not None:
            os.close(self._master)
            self._master = None

    def _read(self, timeout):
        if not select.select([] if self._master is None else [self._master], [], [], timeout)[0]:
            return False
        try:
            data = os.read(self._master, 1 << 16)
        except OSError:
            return False
        self.output += data
        return bool(data)


def plain_text(output):
    """What was drawn, without the escape sequences."""
    return _ESCAPES.sub("", output.decode(errors="replace"))
