from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np

from mtzsolve.methods.kernels.atomics import compare_and_swap, fetch_add, load

EACH = 200_000


@numba.njit(nogil=True)
def draw(counts, numbers, by_swapping):
    # Neither thread starts before the other.
    fetch_add(counts, 0, 1)
    while load(counts, 0) < 2:
        pass
    for k in range(len(numbers)):
        numbers[k] = load(counts, 1) if by_swapping else fetch_add(counts, 1, 1)
        while by_swapping and not compare_and_swap(counts, 1, numbers[k], numbers[k] + 1):
            numbers[k] = load(counts, 1)


def test_two_threads_never_draw_the_same_number():
    for by_swapping in False, True:
        counts, numbers = np.zeros(3, np.int64), np.empty((2, EACH), np.int64)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(draw, [counts] * 2, numbers, [by_swapping] * 2))
        assert np.array_equal(np.sort(numbers.ravel()), np.arange(2 * EACH))
        assert counts.tolist() == [2, 2 * EACH, 0]
