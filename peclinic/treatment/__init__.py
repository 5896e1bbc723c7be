"""The treatment review: each visit's evidence, the change between visits, and its wording.

It may import `classifiers` and all that they may, but nothing that stores or draws.
"""
