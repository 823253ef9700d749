"""Lessons and demo stories: content files whose numbers come from real runs."""
