"""The pretrained anesthesia classifier: epochs, then states, then a review.

It may import `analysis`, `eeg` and `entropy`.
"""
