"""Methods that are fitted on the marks of one patient, and do not carry over to another.

It may import `classifiers.anesthesia`, `analysis`, `eeg` and `entropy`.
"""
