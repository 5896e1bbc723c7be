"""The clinic's data, and who may change it: `storage`, `accounts`, `records` and `intake`.

It may import `treatment` and all that it may, but nothing that draws.
"""
