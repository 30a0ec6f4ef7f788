"""Changes of level that last longer than a bang, and that the vessel cannot have made."""
