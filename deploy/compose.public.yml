# Opens the gateway to the network on port 8080, and will not start until every default secret is replaced:
#   docker compose -f docker-compose.yml -f deploy/compose.public.yml up -d

x-guarded: &guarded
  environment:
    AUTH: "on"
    API_KEYS: ${API_KEYS:?set API_KEYS to tenant:key pairs}
    PUBLIC_URL: ${PUBLIC_URL:?set PUBLIC_URL to the address that clients use}

services:
  gateway:
    ports: ["8080:8080"]
  ingest: *guarded
  processor: *guarded
  status: *guarded
  store:
    environment:
      AWS_SECRET_ACCESS_KEY: ${STORE_SECRET:?set STORE_SECRET to a long random string}
