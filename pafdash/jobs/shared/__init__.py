"""For more than one machine: the store in Redis, and fits through Celery. It needs the `redis` extra."""
