"""The compiled C core. `_convert` holds the pixel code and `_device` the kernel interface."""
