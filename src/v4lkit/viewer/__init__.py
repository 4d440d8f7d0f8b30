"""The page that `v4lkit view` serves. Nothing here is public."""
