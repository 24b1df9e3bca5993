import subprocess
import sys

import pytest

# Wide blocks are dropped while narrow ones between them are kept, as when a CSV is read.
READING = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
from geodata.memory import free_bytes
bytearray(16 << 20)
before = free_bytes()
blocks = [(bytearray(4 << 20), bytearray(50_000 + (4 << 20) * (n == 49))) for n in range(50)]
blocks = [kept for _, kept in blocks]
print(before - free_bytes())
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux limits the address space")
def test_dropped_blocks_count_as_free_under_a_limit_on_address_space():
    taken = subprocess.check_output([sys.executable, "-c", READING], text=True)
    assert int(taken) < 50 << 20
