"""What feeds a video node: an HDMI signal, or a sensor behind a media graph."""
