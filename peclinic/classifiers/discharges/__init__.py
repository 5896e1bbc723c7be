"""The pretrained detector of spike-wave bursts: features, network, candidates, review, training.

It may import `analysis`, `eeg` and `entropy`, and for training `simulation`.
"""
