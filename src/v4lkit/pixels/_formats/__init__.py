"""The format table, the formats' names, and one frame's layout and colour."""
