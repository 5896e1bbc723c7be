"""The data folder: the database and its migrations, recording files, backups and checks.

It may import no other part of `clinic`.
"""
