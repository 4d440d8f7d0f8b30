"""JPEG and MJPEG. csrc/jpeg decodes what cameras send; Pillow does rare kinds, and encoding."""
