"""Plans a conversion as a graph of row stages, and hands it to the C core."""
