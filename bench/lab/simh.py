"""Times DOS's disk utilities under Debian's SIMH, which has no disk timing."""

import os
import pty
import select
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from lab.suite import Figures, say

_SETUP = """set cpu z80
set cpu 64k
set cpu noaltairrom
set mdsad enabled
attach mdsad0 dos.nsi
attach mdsad1 blank.nsi
set sio nosleep
set sio port=3/0/2/0/5/F/0/F
set sio port=2/0/0/0/0/F/0/T
boot mdsad0
"""

# What to wait for, and what to type then.
_SESSIONS = {
    "cd": [("+", "GO CD 1 2\r"), ("N)? ", "Y\r"), ("WHEN READY.", "\r"), ("COPY COMPLETED", "")],
    "dt": [
        ("+", "GO DT 2\r"),
        ("TEST?", "D\r"),
        ("N)? ", "Y\r"),
        ("BEGIN TEST", "\r"),
        ("PASS COMPLETE", ""),
    ],
    "ck": [("+", "GO CK 1\r"), ("CHECK CODE", "")],
}
_DRIVE_SETUP_AT = 0x834  # DOS's byte 0134H
_PATIENCE = 20


def _converse(terminal: int, session: list[tuple[str, str]]) -> bytes | None:
    """None if the session completes; otherwise what was printed last."""
    deadline = time.monotonic() + _PATIENCE
    for awaited, reply in session:
        printed = b""
        while awaited.encode() not in printed:
            back_at_dos = printed.endswith(b"\n+")
            left = deadline - time.monotonic()
            if back_at_dos or left <= 0 or not select.select([terminal], [], [], left)[0]:
                return printed
            printed += os.read(terminal, 4096)
        os.write(terminal, reply.encode())
    return None


def measure(dos: Path) -> Figures:
    if not shutil.which("altairz80") or not dos.exists():
        say(f"SIMH is skipped: it needs altairz80 and {dos}")
        return {}
    image = bytearray(dos.read_bytes())
    image[_DRIVE_SETUP_AT] = 0xFF
    figures: Figures = {}
    for name, session in _SESSIONS.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "dos.nsi").write_bytes(image)
            Path(folder, "blank.nsi").write_bytes(b" " * len(image))
            Path(folder, "setup").write_text(_SETUP)
            ours, its = pty.openpty()
            start = time.monotonic()
            with subprocess.Popen(
                ["altairz80", "setup"], cwd=folder, stdin=its, stdout=its, stderr=its
            ) as child:
                last = _converse(ours, session)
                seconds = time.monotonic() - start
                child.kill()
            os.close(ours)
            os.close(its)
        if last is None:
            figures[f"{name}/simh"] = {"seconds": seconds}
        else:
            say(f"SIMH does not complete {name.upper()}; it last printed {last[-40:]!r}")
    return figures
