"""Decoders of compressed formats. They take bytes, and hand planes to the engine."""
