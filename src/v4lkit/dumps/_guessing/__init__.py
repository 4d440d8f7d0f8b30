"""Works out the format of a dump from its bytes. docs/guessing.md describes the method."""
