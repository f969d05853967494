"""A quick, seeded cousin of the fuzzer: each parser meets damaged copies of sound inputs."""

import random

import pytest

from tests.fuzzing.targets import TARGETS, try_input


def damaged(rng, data):
    at, source = (rng.randrange(len(data) + 1) for _ in range(2))
    piece = rng.choice(
        [b"", bytes([rng.randrange(256)]), data[source : source + rng.randint(1, 9)]]
    )
    return data[:at] + piece + data[at + rng.randrange(4) :]


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_raises_only_our_errors(name):
    parse, seeds = TARGETS[name]
    parse(seeds[-1])
    rng = random.Random(name)
    for _ in range(100):
        try_input(name, damaged(rng, damaged(rng, rng.choice(seeds))))
