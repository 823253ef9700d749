"""The kinds of picture that a lesson can have. Each reads its own table of the file, and computes its own facts."""
