# The dashboard, a worker for its fits, and Redis between them. See docs/hosting.md.
x-pafdash: &pafdash
  build: .
  restart: unless-stopped
  init: true
  depends_on:
    redis:
      condition: service_healthy
  environment:
    PAFDASH_SECRET: ${PAFDASH_SECRET:?Choose an access key of at least 16 characters}
    PAFDASH_REDIS_URL: redis://redis:6379/0
    PAFDASH_URL: ${PAFDASH_URL:-}
    PAFDASH_HOSTS: ${PAFDASH_HOSTS:-}
    PAFDASH_PROXIES: ${PAFDASH_PROXIES:-}
    PAFDASH_WORKERS: ${PAFDASH_WORKERS:-}
    PAFDASH_FIT_SECONDS: ${PAFDASH_FIT_SECONDS:-}
    PAFDASH_UPLOAD_HOURS: ${PAFDASH_UPLOAD_HOURS:-}

services:
  web:
    <<: *pafdash
    ports: ["127.0.0.1:8050:8050"]
    volumes: ["data:/data"]

  worker:
    <<: *pafdash
    command: ["pafdash", "worker"]
    healthcheck:
      disable: true # the image's own check is for the dashboard

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # It holds nothing lasting, so uploads never reach its disk. Only these services can reach it.
    command: ["redis-server", "--save", "", "--maxmemory", "1gb", "--maxmemory-policy", "volatile-lru"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
