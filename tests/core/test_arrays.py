import numpy as np
import pytest

from ballsat.core import arrays


@pytest.mark.parametrize("size", [0, 1, 511, 512, 2000])
def test_buffers_have_their_size_width_and_fill(size):
    kinds = {arrays.chars: 1, arrays.ints: 4, arrays.longs: 8, arrays.floats: 8}
    for make, width in kinds.items():
        for fill in 0, -1:
            buffer = make(size, fill)
            assert (buffer.tolist(), buffer.itemsize) == ([fill] * size, width)
    assert arrays.masks(size).tolist() == [0] * size


def test_small_buffers_share_no_memory():
    first = arrays.ints(1)
    first[0] = 7
    assert arrays.ints(1)[0] == 0


def test_growing_keeps_the_items_and_seldom_copies():
    buffer, copies = arrays.ints(0), 0
    for size in range(1, 3000):
        larger = arrays.grown(buffer, size, -1)
        copies += larger is not buffer
        buffer = larger
        assert buffer[size - 1] == -1
        buffer[size - 1] = size
    assert buffer[:2999].tolist() == list(range(1, 3000)) and copies < 25


def test_growing_past_32_bit_indices_is_out_of_memory():
    with pytest.raises(MemoryError):
        arrays.grown(arrays.chars(1), 2**31)


def test_keeping_moves_items_to_the_front():
    buffer = arrays.as_ints(np.arange(10, 20)[::2])
    arrays.keep(buffer, [3, 0])
    assert buffer.tolist() == [16, 10, 0, 0, 0]
