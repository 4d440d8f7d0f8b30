"""Where a camera's frames come from: a device, the test pattern or a file."""
