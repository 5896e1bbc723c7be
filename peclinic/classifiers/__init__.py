"""The detectors and classifiers, a package each, with their training and scoring.

It may import `analysis`, `eeg` and `entropy`.
"""
