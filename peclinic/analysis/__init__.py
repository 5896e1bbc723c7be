"""Trends, healthy bands, and the comparison of visits."""
