"""From a table's rows to the facts of samples and specimens."""
