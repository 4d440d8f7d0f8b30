"""A device's settings, with a module for each group of calls."""
