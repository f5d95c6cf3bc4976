"""What the process that opens a stranger's file gives up, before it does.

The readers keep to a bundle's folder by themselves. This is a second fence, for a fault in them.
It holds Python's own calls, and not those that a library makes in C.
"""

import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from predict.compiled import set_thread_count

_ADDRESS_ROOM_BYTES = 2_000_000_000
"""Libraries reserve more than they use. The desk watches what is used, and this stops a leap."""
_ON_A_PATH = ("open", "os.listdir", "os.scandir", "os.remove", "os.rename", "os.mkdir", "os.link")
_ON_THE_NETWORK = ("socket.connect", "socket.getaddrinfo", "socket.sendto", "socket.bind")


def confine(desk: Path, allowed: Sequence[Path], most_bytes: float) -> None:
    """One core at a low priority, no network, and of the desk's folder only what is `allowed`."""
    threading.Thread(target=_end_with_the_desk, daemon=True).start()
    set_thread_count(1)
    if sys.platform != "win32":
        import resource

        os.nice(10)
        with suppress(ValueError, OSError):  # a lower limit holds already
            resource.setrlimit(resource.RLIMIT_DATA, (int(most_bytes + _ADDRESS_ROOM_BYTES),) * 2)
    closed = desk.resolve()
    # The software itself may be installed under the desk's folder.
    software = [Path(x).resolve() for x in (*sys.path, sys.prefix) if x]
    opened = [*(x.resolve() for x in allowed), *(x for x in software if closed in x.parents)]

    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _ON_THE_NETWORK:
            raise PermissionError("A check may not use the network.")
        if event in _ON_A_PATH and isinstance(arguments[0], str | bytes | os.PathLike):
            path = Path(os.path.realpath(os.fsdecode(arguments[0])))
            if path.is_relative_to(closed) and not any(map(path.is_relative_to, opened)):
                raise PermissionError("A check may not reach outside its folder.")

    sys.addaudithook(refuse)


def _end_with_the_desk() -> None:
    os.read(0, 1)
    os._exit(1)
