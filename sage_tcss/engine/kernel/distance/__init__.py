"""Light words of a linear code: an exhaustive search, and a random one."""
