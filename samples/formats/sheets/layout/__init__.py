"""From a grid to the tables in it."""
