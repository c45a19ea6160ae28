# A fleet: Postgres, Redis, a gateway and workers. See docs/operating.md.
x-shotyard: &shotyard
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-servers: &servers
  DATABASE_URL: postgres://shotyard:${POSTGRES_PASSWORD:?choose one of letters and digits}@postgres/shotyard
  REDIS_URL: redis://redis:6379

services:
  gateway:
    <<: *shotyard
    command: [gateway, --host, 0.0.0.0]
    environment:
      <<: *servers
      SHOTYARD_ADMIN_KEY: ${SHOTYARD_ADMIN_KEY:?choose a long random key}
    ports: ['127.0.0.1:8080:8080']
    healthcheck:
      test:
        - CMD
        - node
        - --eval
        - "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"

  # One worker uses all of a machine. For several on one, divide it with --workers and --memory.
  worker:
    <<: *shotyard
    command: [worker]
    environment: *servers

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: shotyard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose one of letters and digits}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, shotyard]
      interval: 2s
      retries: 30

  # The queue is rebuilt from Postgres, so Redis keeps nothing on disk.
  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

volumes:
  postgres:
