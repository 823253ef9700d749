"""Pictures of a table of experiments."""
