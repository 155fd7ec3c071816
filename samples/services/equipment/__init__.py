"""Cans, ovens and balances."""
