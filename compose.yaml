# Web, workers and sweeper on PostgreSQL and Redis. Settings go in .env: see docs/operations.md.
name: ninefold

x-ninefold: &ninefold
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  # The working folder, where `docker compose run web backup FILE` writes.
  volumes: [data:/data]
  environment:
    DATABASE_URL: postgres://ninefold:${POSTGRES_PASSWORD:?set it in .env}@postgres/ninefold
    REDIS_URL: redis://redis:6379/0
    NINEFOLD_SECRET_KEY: ${NINEFOLD_SECRET_KEY:?set it in .env}
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *ninefold
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *ninefold
    command: [web, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *ninefold
    command: [worker]
    deploy:
      replicas: 2

  sweeper:
    <<: *ninefold
    command: [sweeper]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: ninefold
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ninefold]
      interval: 2s
      retries: 30

  # It carries only wake-up calls, so it needs no disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  data:
  database:
