"""The thesis's Page example in NumPy, vectorised across trials. Prints node-slots per second.

It does what the matrix model does: single precision, each trial drawing its own pairs,
and a trial that alarms starting again. The mean slots to a false alarm are printed too,
so that the caller can see that both run the same test.

Usage: page_baseline.py SECONDS THRESHOLD
"""

import sys
import time

import numpy as np

NODES = 10
EXCHANGES = 5
SIGMA_RATIO = 1.032
TRIALS = 4096  # enough to hide the interpreter, and few enough to stay in cache


def run(seconds: float, threshold: float) -> tuple[float, float]:
    random = np.random.default_rng(1)
    quadratic = np.float32(NODES * (1 - SIGMA_RATIO**-2) / 2)
    constant = np.float32(-NODES * np.log(SIGMA_RATIO))
    first, second = (ends * TRIALS for ends in np.triu_indices(NODES, 1))
    trial = np.arange(TRIALS)
    state = np.zeros((NODES, TRIALS), np.float32)
    flat = state.reshape(-1)
    step = np.empty_like(state)

    slots = alarms = 0
    start = time.perf_counter()
    while time.perf_counter() - start < seconds:
        random.standard_normal(out=step, dtype=np.float32)
        step *= step
        step *= quadratic
        step += constant
        state += step
        links = random.integers(len(first), size=(EXCHANGES, TRIALS))
        for a, b in zip(first[links] + trial, second[links] + trial):
            flat[a] = flat[b] = (flat[a] + flat[b]) * np.float32(0.5)
        np.maximum(state, 0, out=state)
        fired = np.flatnonzero(state.max(axis=0) >= threshold)
        state[:, fired] = 0
        alarms += len(fired)
        slots += TRIALS

    return slots * NODES / (time.perf_counter() - start), slots / max(alarms, 1)


if __name__ == "__main__":
    print(*run(float(sys.argv[1]), float(sys.argv[2])))
