"""What every part of V4L2 builds on: capabilities, formats, geometry and events."""
