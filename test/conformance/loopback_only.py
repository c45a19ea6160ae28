"""Importing this makes the process refuse every name look-up and connection off loopback.

By default the Qiskit client sends its key to IBM, so whatever makes a client imports this first.
"""

import ipaddress
import os
import sys

# The client catches most errors and only warns, so the suite also checks that this stays empty.
refused: list[str] = []

LOOK_UPS = {"socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"}
CONNECTIONS = {"socket.connect", "socket.sendto", "socket.sendmsg"}


def is_loopback(host: object) -> bool:
    name = host.decode(errors="replace") if isinstance(host, bytes) else str(host)
    try:
        return name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


def objection(event: str, arguments: tuple) -> str | None:
    """Why one of Python's audit events may not happen, if it may not."""
    if event in LOOK_UPS:
        host = arguments[0]
    elif event == "socket.getnameinfo":
        host = arguments[0][0]
    elif event in CONNECTIONS and arguments[1] is not None:
        address = arguments[1]
        host = address[0] if isinstance(address, tuple) else address
    else:
        return None
    return None if is_loopback(host) else f"{host!r} is not on loopback."


def _guard(event: str, arguments: tuple) -> None:
    if reason := objection(event, arguments):
        refused.append(reason)
        raise PermissionError(reason)


# A proxy on loopback would pass requests on to any host.
for _name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[_name]
os.environ["no_proxy"] = "*"
sys.addaudithook(_guard)
