"""What one browser tab holds: user, patient, place, navigation, messages and cached results.

It may import `web.server`.
"""
