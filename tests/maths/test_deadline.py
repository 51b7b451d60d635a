import cProfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from epi_helpers.maths.deadline import within
from epi_helpers.maths.errors import TooHard


def for_ever():
    while True:
        with suppress(Exception):
            sum(range(1000))


def test_endless_work_is_stopped_even_if_it_swallows_exceptions():
    with pytest.raises(TooHard, match="time limit of 0.05 s"):
        within(0.05, for_ever)
    assert within(60, lambda: 42) == 42


def test_it_works_off_the_main_thread():
    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(within, 0.05, for_ever).exception(), TooHard)


def test_an_inner_limit_does_not_absorb_the_outer():
    with pytest.raises(TooHard, match="0.05"):
        within(0.05, lambda: within(60, for_ever))


def test_it_leaves_a_profiler_able_to_run():
    within(60, lambda: None)
    with pytest.raises(TooHard):
        within(0.01, for_ever)
    assert cProfile.Profile().runcall(lambda: (lambda: 7)()) == 7
