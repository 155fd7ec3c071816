"""Soil mechanics in plain Python: no Django, exact decimals, no rounding before display."""
