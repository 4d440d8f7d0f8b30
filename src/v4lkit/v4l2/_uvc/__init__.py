"""USB cameras: their link, their extension units and their metadata."""
