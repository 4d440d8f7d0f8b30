"""Buffers, their queue and streams of them, in either direction."""
