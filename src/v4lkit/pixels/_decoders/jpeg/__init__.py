"""JPEG and MJPEG. We read the markers; simplejpeg does the coding."""
