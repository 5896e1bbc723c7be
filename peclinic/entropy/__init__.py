"""Numba kernels for permutation entropy. Arrays in, arrays out."""
