"""A place for compiled kernels. Without one, numba refuses to load any that it is to cache."""

import atexit
import os
import shutil
import tempfile

from numba import config, njit


def _probe() -> None:
    pass


def ensure_kernel_cache() -> None:
    """Numba tries the install folder, then the user's. Failing both, it is this run's own."""
    try:
        njit(cache=True)(_probe)
    except RuntimeError:
        folder = tempfile.mkdtemp(prefix="peclinic-kernels-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        # In the environment too, so that the analysis process finds them compiled.
        os.environ["NUMBA_CACHE_DIR"] = folder
        config.reload_config()
