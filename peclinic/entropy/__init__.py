"""Numba kernels for permutation entropy. Arrays in, arrays out.

It imports no other package of PE Clinic.
"""

from peclinic.entropy.kernel_cache import ensure_kernel_cache

ensure_kernel_cache()
