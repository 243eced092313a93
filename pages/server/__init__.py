"""What visitors share: the cache, background work, access and teamwork."""
