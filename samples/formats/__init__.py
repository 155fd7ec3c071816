"""Files and balance lines to and from plain records, without Django."""
