# Settings go in .env, beside this file. docs/operations.md lists them.
x-windrow: &windrow
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgres://windrow:${POSTGRES_PASSWORD:?set it in .env}@postgres/windrow
    REDIS_URL: redis://redis/0
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    WINDROW_URL: ${WINDROW_URL:?set it in .env}
  volumes:
    - data:/data
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *windrow
    command: windrow migrate
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *windrow
    ports:
      - "127.0.0.1:8000:8000" # for the HTTPS proxy alone

  worker:
    <<: *windrow
    command: celery --quiet --app config.celery worker --concurrency 3

  beat:
    <<: *windrow
    command: celery --quiet --app config.celery beat

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: windrow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username windrow
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    command: ["redis-server", "--save", ""] # it holds nothing that must be kept
    restart: unless-stopped

volumes:
  data:
  postgres:
