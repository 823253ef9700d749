"""The panels that a run's board can hold. Each adds its figures and texts to the film and returns its HTML."""
