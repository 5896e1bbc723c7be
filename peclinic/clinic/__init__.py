"""The store: patients, visits, recordings, marks and bands."""
