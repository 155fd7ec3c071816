"""Weighing at the bench, and typing a paper sheet into the grid."""
