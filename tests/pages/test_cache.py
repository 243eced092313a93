from functools import partial

import numpy as np
import pytest

from pages.server.cache import Cache


def test_the_cache_sees_one_changed_sample_and_stays_bounded():
    cache, samples = Cache(budget_bytes=20 * 10**6), np.zeros(1_000_000)
    for peak in (1, 2, 3, 4):
        samples[777_777] = peak
        assert cache(np.copy, samples).max() == peak
    assert (cache.misses, cache.size_bytes < 20 * 10**6) == (4, True)
    cache(np.copy, samples.copy())
    assert cache.misses == 4


def test_the_cache_refuses_a_function_that_its_name_does_not_tell_from_another():
    def closure():
        return nameless

    nameless = (closure, lambda: 1, partial(abs, -1))
    for function in nameless:
        with pytest.raises(TypeError, match="no name of its own"):
            Cache(1000)(function)
