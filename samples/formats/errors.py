class Unreadable(Exception):
    """A file or a balance line that cannot be used. The message names the cause for the user."""
