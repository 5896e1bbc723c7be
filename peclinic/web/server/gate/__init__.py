"""The one gate before every page, socket, upload and download, and the ways through it.

It may import the rest of `web.server`.
"""
