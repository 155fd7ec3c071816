"""The register of tests: its lines, their totals, and both as files."""
