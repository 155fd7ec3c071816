"""The phase calculator: everything that follows from any set of knowns.

Each quantity is a ratio of two linear forms in a few volumes, so a known is one linear equation, and a known
with its rounding is two linear inequalities. All arithmetic is in exact fractions.
"""
