"""Forms turn typed text into values. The rules are in the services."""
