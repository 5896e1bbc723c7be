"""Users, passwords, sign-ins, roles, and the audit trail.

It may import `clinic.storage`.
"""
