"""Reading frames, with a module for each kind of file."""
