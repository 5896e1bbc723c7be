"""A recording in memory: channels, montages, profiles, filters, signal quality and marks.

It may import `entropy`.
"""
