"""Pictures of the surrogate models: their data, errors and beliefs."""
