"""The two promises. Nothing here may be loosened: later releases only add to it."""
