"""Controls: finding them, checking and moving their values, profiles and change events."""
