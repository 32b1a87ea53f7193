"""Every chain of a family, in independent shards."""
