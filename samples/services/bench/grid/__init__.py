"""A paper sheet typed into a grid: read, matched to its samples, assessed and stored."""
