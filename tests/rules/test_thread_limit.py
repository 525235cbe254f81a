import subprocess
import sys

import pytest

# A new thread's stack takes megabytes of address space, so few of the 200 can start.
PROGRAM = """
import resource
from ape._native.text import suffix_array
from ape.ragged import Ragged

text = Ragged.of([range(1000)] * 3)
expected = suffix_array(text, 1)[1].tolist()
with open("/proc/self/statm") as sizes:
    limit = int(sizes.read().split()[0]) * resource.getpagesize() + (30 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
assert suffix_array(text, 200)[1].tolist() == expected
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_work_goes_on_where_no_more_threads_can_start():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)
