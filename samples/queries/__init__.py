"""Every read that a page, the API or an export needs, a module for each topic."""
