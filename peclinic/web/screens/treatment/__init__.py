"""The parts of the Treatment screen: what waits beside the answer, and the tabs below it.

It may import `web.components`, `web.session` and `web.server`.
"""
