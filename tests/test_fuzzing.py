import pytest

from tests import fuzzing


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_damaged_input_is_read_or_refused_clearly(target):
    assert {fuzzing.run(target, seed) for seed in range(200)} == {True, False}
