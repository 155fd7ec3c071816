"""Projects, borings, samples and their tests, and the laboratory's own settings."""
