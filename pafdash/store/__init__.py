"""What outlives a request: caches, uploads, the secret, and writes that are all or nothing."""
