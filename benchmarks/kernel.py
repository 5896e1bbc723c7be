"""The PE kernel against antropy's fastest route, on 19 channels x 1 h x 256 Hz.

Run: python -m benchmarks.kernel
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import antropy
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from peclinic import windowed_permutation_entropy

CHANNELS, RATE_HZ, SECONDS = 19, 256, 3600
# Order, window, step, and the least speed-up that is accepted.
CASES = [(4, 512, 512, 25), (4, 256, 26, 60), (6, 256, 26, 100)]


def best_time(call: Callable[[], np.ndarray], repeats: int) -> tuple[float, np.ndarray]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def antropy_in_batches(windows: np.ndarray, order: int, batch: int) -> np.ndarray:
    return np.concatenate(
        [
            antropy.perm_entropy(channel[first : first + batch], order, normalize=True)
            for channel in windows
            for first in range(0, len(channel), batch)
        ]
    )


def antropy_one_by_one(windows: np.ndarray, order: int) -> np.ndarray:
    return np.array([antropy.perm_entropy(w, order, normalize=True) for c in windows for w in c])


def fastest_antropy(windows: np.ndarray, order: int) -> tuple[float, np.ndarray]:
    """Its batch call exists only at orders 3 and 4, where the batch size that suits best counts."""
    if order > 4:
        return best_time(partial(antropy_one_by_one, windows, order), 1)
    sizes = (50, 200, 1000, windows.shape[1])
    runs = [best_time(partial(antropy_in_batches, windows, order, size), 3) for size in sizes]
    return min(runs, key=lambda run: run[0])


def main() -> int:
    noise = np.random.default_rng(0).standard_normal((CHANNELS, RATE_HZ * SECONDS))
    missed = 0
    for x in (noise, noise.astype(np.float32)):
        for order, window, step, target in CASES:
            windows = sliding_window_view(x, window, 1)[:, ::step]
            call = partial(windowed_permutation_entropy, x, window, step, order)
            # Timed on both sides of antropy's long run, as a shared machine's speed drifts.
            before_s, ours = best_time(call, 20)
            theirs_s, theirs = fastest_antropy(windows, order)
            ours_s = min(before_s, best_time(call, 20)[0])
            np.testing.assert_allclose(ours.ravel(), theirs, rtol=0, atol=1e-12)
            missed += theirs_s / ours_s < target
            print(
                f"{x.dtype} order {order} window {window} step {step}: "
                f"antropy {theirs_s * 1e3:.0f} ms, peclinic {ours_s * 1e3:.1f} ms, "
                f"{theirs_s / ours_s:.0f}x (target {target}x)",
                flush=True,
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
