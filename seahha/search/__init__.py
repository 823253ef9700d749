"""The optimiser.

Read in this order: paper.py (the loop), moves.py and surrogate_step.py (the heuristics), record.py (what is written
down), optimizer.py (ask and tell).
"""
