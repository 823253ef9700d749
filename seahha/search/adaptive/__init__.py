"""The adaptive method: SEA-HHA with a selector that learns, and heuristics that consult a model before they spend.

Read in this order: loop.py, table.py (the heuristics), moves.py and screening.py, trust_step.py, then what it
remembers: population.py, region.py and credit.py.
"""
