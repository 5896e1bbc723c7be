"""The running server: start, settings, the gate, routes, the analysis process and logs.

It may import no other part of `web`.
"""
