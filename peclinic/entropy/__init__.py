"""Numba kernels for permutation entropy. Arrays in, arrays out."""

from peclinic.entropy.kernel_cache import ensure_kernel_cache

ensure_kernel_cache()
