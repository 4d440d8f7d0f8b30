"""Looks at a little of the first frame, and says so if it cannot be what its format claims."""
