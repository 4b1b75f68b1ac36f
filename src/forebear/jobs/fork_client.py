"""A job's side of `fork_server.py`. It imports little, so as to start at once."""

import json
import os
import socket
import sys

ADDRESS = "FOREBEAR_FORK_SERVER"
STARTED = b"+"
STREAMS = (0, 1, 2)
_KILLED = 137  # as a shell reports it


def run_as_a_fork() -> int | None:
    """Has the server run this job. Returns its exit status, or None if no server took it."""
    if ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ[ADDRESS])
            socket.send_fds(server, [STARTED], STREAMS)
            request = [sys.argv[1:], os.getcwd(), dict(os.environ)]  # noqa: PTH109
            server.sendall(json.dumps(request).encode() + b"\n")
            if server.recv(1) != STARTED:
                return None
        except OSError:
            return None
        status = int(server.recv(16) or _KILLED)
        return status if status >= 0 else 128 - status
