import os
import subprocess
import sys

import pytest

from jostle.engine.processes import map_on_processes

# In a process of its own, since the tests' own has threads and would not be copied.
SCRIPT = """
import os
from jostle.engine.processes import map_on_processes
parent = os.getpid()
def work(numbers):
    for number in numbers:
        if number == 5 and os.getpid() != parent:
            os._exit(1)
        yield number * number, os.getpid() == parent
with map_on_processes(work, 9, 2) as outcomes:
    print(sorted(outcomes))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux makes copies")
def test_what_a_dead_copy_left_is_done_here():
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, env=env
    )
    assert printed.stdout.strip() == str([(n, (n * n, n in (5, 7))) for n in range(9)])


def test_a_failure_is_raised_as_it_is():
    def work(numbers):
        return (1 / (number - 3) for number in numbers)

    with pytest.raises(ZeroDivisionError), map_on_processes(work, 6, 2) as outcomes:
        list(outcomes)
