"""PostgreSQL, gunicorn and Celery, run by Windrow itself on one machine."""
