"""Studies: many solves of one network. Each is imported alone, by its own module."""
