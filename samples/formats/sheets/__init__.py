"""Laboratory sheets as they are: bytes to grids, grids to tables, headers to meanings, rows to specimens."""
