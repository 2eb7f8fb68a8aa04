"""The store in Redis, for more than one machine. It needs the `redis` extra."""
