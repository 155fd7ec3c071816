"""Checks report on a test and change nothing."""
