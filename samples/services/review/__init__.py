"""An engineer's decisions, and issued reports."""
