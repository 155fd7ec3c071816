"""Every write: one function for each thing that a person does. Pages, the API and commands call these."""
