"""`deadline.py SECONDS COMMAND...` runs a command, and ends it with its children when time is up.

Apertium is a pipeline of a dozen processes, which ending the first would leave behind.
"""

import os
import signal
import subprocess
import sys

if __name__ == "__main__":
    os.setsid()
    signal.signal(signal.SIGALRM, lambda *_: os.killpg(os.getpid(), signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
    sys.exit(subprocess.call(sys.argv[2:]))
