"""The parts of the Worklist screen.

It may import `web.components`, `web.session` and `web.server`.
"""
