"""The media controller: a graph of entities, and the sub-devices that stand for them."""
