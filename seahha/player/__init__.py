"""Films: everything that the player needs to show a run with no server behind it."""
