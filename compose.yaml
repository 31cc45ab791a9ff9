# One web process, workers, and the Redis that they share. See docs/deployment.md.
x-gou: &gou
  build: .
  restart: unless-stopped
  init: true
  depends_on: [redis]
  environment:
    GOU_REDIS_URL: redis://redis:6379/0
    # Passed on if they are set here, and else left at their defaults.
    GOU_CACHE_MB:
    GOU_CACHE_HOURS:
    GOU_MAX_UPLOAD_MB:
    GOU_MAX_OBSERVATIONS:
    GOU_MAX_BASIS_TERMS:
    GOU_MAX_CHANGES:
    GOU_MAX_REPLICATES:
    GOU_MAX_SERIES:
    GOU_MAX_RUNS:
    GOU_MAX_JOB_SECONDS:
    GOU_MAX_QUEUE:

services:
  web:
    <<: *gou
    ports:
      - 127.0.0.1:8050:8050  # there is no login: publish it only behind one

  worker:
    <<: *gou
    command: [gou, worker]
    healthcheck:
      disable: true  # the image's check is for the web process

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Nothing goes to disk, so a deleted upload is gone. Only keys with an age limit are evicted,
    # which spares the queues.
    command:
      - redis-server
      - --save
      - ""
      - --maxmemory
      - ${GOU_CACHE_MB:-2048}mb
      - --maxmemory-policy
      - volatile-lru
