"""Studies: many runs on an executor, and the statistics that tell a difference from luck.

Read in this order: trial, plan, engine, results, statistics, comparison.
"""
