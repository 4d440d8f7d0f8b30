"""Hardware encoders, decoders and scalers."""
