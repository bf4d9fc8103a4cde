import pytest

from benchmarks.fuzz import READERS, outcome


@pytest.mark.parametrize("reader", READERS)
def test_mutated_input_is_read_or_refused(reader, tmp_path):
    assert {outcome(reader, seed, tmp_path) for seed in range(300)} == {"read", "refused"}
