"""Files in and out: run files, checkpoints and spreadsheets."""
