"""What goes on in each second of a recording: eye state, activation, drowsiness and artifact.

It may import `analysis`, `eeg` and `entropy`.
"""
