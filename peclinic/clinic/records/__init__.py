"""Patients, visits, recordings, marks, reports, and the bands and models in use.

It may import `clinic.accounts` and `clinic.storage`.
"""
