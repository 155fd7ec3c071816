"""Weigh in and Weigh out: two pages, and what their script asks and saves."""
