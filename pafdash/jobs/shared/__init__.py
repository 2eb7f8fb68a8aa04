"""For more than one machine: the queue in Redis, and fits through Celery. It needs the `redis` extra."""
