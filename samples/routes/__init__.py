"""The addresses of the pages, a module for each topic."""
