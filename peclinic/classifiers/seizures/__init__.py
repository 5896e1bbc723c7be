"""The pretrained seizure detector: measures, features, networks, candidates, review.

It may import `analysis`, `eeg` and `entropy`.
"""
