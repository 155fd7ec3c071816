"""Bringing a file into a project."""
