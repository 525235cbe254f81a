"""How a job's command passes its work to the fork server of `ape train`, if there is one.

Every job imports this first, so it must stay light.
"""

import marshal
import os
import signal
import socket
import struct
import sys

# The variable that names the server's socket, in Linux's abstract namespace.
ADDRESS = "APE_FORK_SERVER"
_STREAMS = [0, 1, 2]
_NUMBER = struct.Struct("i")
_CREDENTIALS = struct.Struct("iII")


def hand_over() -> None:
    """Ends this process as the job ended. Returns only if no server has taken the job."""
    if ADDRESS not in os.environ:
        return
    with socket.socket(socket.AF_UNIX) as server:
        if server.connect_ex(f"\0{os.environ[ADDRESS]}") or not is_same_user(server):
            return
        job = marshal.dumps((sys.argv, dict(os.environ), os.path.realpath(os.curdir)))
        # Ctrl-C reaches the job itself too, which must be given time to clear up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            socket.send_fds(server, [_NUMBER.pack(len(job))], _STREAMS)
            server.sendall(job)
            code = _NUMBER.unpack(server.recv(_NUMBER.size, socket.MSG_WAITALL))[0]
        except (OSError, struct.error):
            code = -signal.SIGKILL
    if code < 0:
        if code != -signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        signal.raise_signal(-code)
    os._exit(code)


def take_over(command: socket.socket) -> None:
    """Gives this process the command's arguments, environment, folder and streams."""
    size, streams, _, _ = socket.recv_fds(command, _NUMBER.size, len(_STREAMS))
    job = command.recv(_NUMBER.unpack(size)[0], socket.MSG_WAITALL)
    sys.argv, environment, folder = marshal.loads(job)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    for given, own in zip(streams, _STREAMS, strict=True):
        os.dup2(given, own)
        os.close(given)


def report_end(command: socket.socket, code: int) -> None:
    """A negative code names a signal."""
    command.sendall(_NUMBER.pack(code))


def is_same_user(peer: socket.socket) -> bool:
    """An abstract socket has no permissions of its own."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
    return bool(_CREDENTIALS.unpack(credentials)[1] == os.geteuid())
