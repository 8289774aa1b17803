"""Random streams that depend on what is simulated, not on when or where."""

import hashlib

import numpy as np


def stream(seed: int, experiment: str, replicate: int) -> np.random.Generator:
    """The generator of one replicate, whatever the cores, the batch size and the order."""
    name = np.frombuffer(hashlib.sha256(experiment.encode()).digest()[:16], dtype="<u4")
    sequence = np.random.SeedSequence(seed, spawn_key=(*name.tolist(), replicate))
    return np.random.Generator(np.random.SFC64(sequence))
