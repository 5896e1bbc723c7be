"""The parts of each page in `pages/`, named as the page.

It may import the rest of `web`; what two screens share belongs in `web.components`.
"""
