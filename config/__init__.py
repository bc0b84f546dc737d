"""Settings, routes, Celery, health, and the launcher of the embedded services."""
