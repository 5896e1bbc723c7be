"""A place for compiled kernels. Without one, numba refuses to load any that it is to cache."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from numba import config, njit


def _probe() -> None:
    pass


def cache_folder() -> Path:
    return Path(str(njit(cache=True)(_probe).stats.cache_path))


def ensure_kernel_cache() -> None:
    """Numba tries the install folder, then the user's. Failing both, it is this run's own."""
    try:
        cache_folder()
    except RuntimeError:
        folder = tempfile.mkdtemp(prefix="peclinic-kernels-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        # In the environment too, so that the analysis process finds them compiled.
        os.environ["NUMBA_CACHE_DIR"] = folder
        config.reload_config()
