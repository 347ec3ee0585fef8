# Tallyline on http://localhost:4000, for this machine only. To serve others, see docs/deployment.md.

x-store-credentials: &store-credentials
  AWS_ACCESS_KEY_ID: tallyline
  AWS_SECRET_ACCESS_KEY: ${STORE_SECRET:-loopback-only}
  S3_BUCKET: tallyline

x-locked-down: &locked-down
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-service: &service
  <<: *locked-down
  build: .
  stop_grace_period: 30s
  environment:
    <<: *store-credentials
    AWS_REGION: us-east-1
    REDIS_URL: redis://redis:6379
    S3_ENDPOINT: http://store:8333
    PUBLIC_URL: ${PUBLIC_URL:-http://localhost:4000}
    # Downloads are signed for the gateway, which passes them to the store.
    S3_PUBLIC_ENDPOINT: ${PUBLIC_URL:-http://localhost:4000}
    TRUST_PROXY: '1'
    AUTH: 'off'
    # Passed on from the shell or a .env file, when set there.
    API_KEYS:
    CORS_ORIGINS:
    IMPORT_TRICKLE_MS:
    JOB_LOCK_MS:
    JOB_MAX_TRIES:
    LOG_LEVEL:
    MAX_GROUPS:
    MAX_PENDING_JOBS:
    MAX_UPLOAD_BYTES:
    OPERATOR_KEY:
    OTEL_EXPORTER_OTLP_ENDPOINT:
    OTEL_EXPORTER_OTLP_HEADERS:
    OTEL_EXPORTER_OTLP_PROTOCOL:
    OTEL_TRACES_SAMPLER:
    OTEL_TRACES_SAMPLER_ARG:
    OUTBOUND_ALLOW_HOSTS:
    PROCESSOR_THREADS:
    RATE_LIMIT_PER_MINUTE:
    REDIS_TIMEOUT_MS:
    RETENTION_DAYS:
    S3_PREFIX:
    SHARD_BYTES:
    SWEEP_GRACE_MS:
    SWEEP_INTERVAL_MS:
    TENANT_MAX_PENDING_JOBS:
    TENANT_MAX_STORED_BYTES:
    THREAD_IDLE_MS:
    UPLOAD_IDLE_TIMEOUT_MS:
    UPLOAD_SLOTS:
    WEBHOOK_RETRY_MS:
    WEBHOOK_SECRETS:
  depends_on:
    redis: { condition: service_healthy }
    store: { condition: service_healthy }

services:
  gateway:
    <<: *locked-down
    image: nginx/nginx-unprivileged:1.30.7-alpine
    ports: ['127.0.0.1:4000:8080']
    volumes: ['./deploy/nginx:/etc/nginx:ro']
    healthcheck:
      test: [CMD, wget, -qO, /dev/null, 'http://127.0.0.1:8080/readyz']
      interval: 5s
    depends_on:
      ingest: { condition: service_healthy }
      status: { condition: service_healthy }

  ingest:
    <<: *service
    command: [ingest]

  processor:
    <<: *service
    command: [processor]

  status:
    <<: *service
    command: [status]

  redis:
    image: redis:8.10.3
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30

  store:
    image: chrislusf/seaweedfs:4.48
    restart: unless-stopped
    stop_grace_period: 1m
    # `mini` is a whole SeaweedFS in one process. It creates S3_BUCKET and requires the credentials it is given.
    command:
      - mini
      - -dir=/data
      - -ip=127.0.0.1
      - -ip.bind=0.0.0.0
      - -webdav=false
      - -admin.ui=false
      - -s3.port.iceberg=0
      - -s3.port.lance=0
      - -master.telemetry=false
    environment: *store-credentials
    volumes: ['store:/data']
    healthcheck:
      # The S3 port answers with or without the bucket, so ask the filer for the bucket's folder too.
      test:
        - CMD-SHELL
        - wget -qO /dev/null http://127.0.0.1:8333/healthz && wget -qO /dev/null http://127.0.0.1:8888/buckets/tallyline/
      interval: 2s
      retries: 60

volumes:
  redis:
  store:
