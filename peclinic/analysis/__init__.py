"""What is computed without a model: PE trends, blocks, healthy bands and onset patterns.

It may import `eeg` and `entropy`.
"""
