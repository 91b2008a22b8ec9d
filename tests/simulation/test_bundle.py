import numpy as np
import pytest

from wardplan.simulation.bundle import Bundle
from wardplan.simulation.compiled import helper, kernel

ROW = np.dtype([("count", "i8")])


@helper
def _cannot_be_compiled(arrays):
    arrays.no_such_array[0] = 1


@kernel
def _add(arrays):
    if arrays.broken:
        _cannot_be_compiled(arrays)
    arrays.total.count += arrays.rows[1].count + arrays.numbers[2]


def bundle(total):
    rows = np.array([(1,), (20,)], ROW)
    return Bundle(("total",), (("broken", False),), total=total, rows=rows, numbers=np.arange(3))


def test_records_change_in_place_and_code_behind_a_switch_that_is_off_is_never_compiled():
    total = np.zeros(1, ROW)
    arrays = bundle(total)
    _add(arrays)
    arrays.update(numbers=np.array([0, 0, 300]))
    _add(arrays)
    assert total["count"][0] == 22 + 320


@pytest.mark.parametrize("numbers", [np.zeros(3, np.int32), np.arange(6)[::2]])
def test_an_array_that_compiled_code_would_misread_is_refused(numbers):
    with pytest.raises(TypeError):
        bundle(np.zeros(1, ROW)).update(numbers=numbers)
