"""Cheap models of a costly function. This layer knows only arrays."""
