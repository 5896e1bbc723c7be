"""How a recording comes in: uploads, imports, the identity check, analysis jobs and the demo.

It may import the rest of `clinic`.
"""
