"""Run files and checkpoints."""
