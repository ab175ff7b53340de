# export ISLEFORGE_TOKEN=$(openssl rand -hex 32)
# docker compose --file deploy/compose.yaml up --detach --scale worker=8

x-isleforge: &isleforge
  image: ${ISLEFORGE_IMAGE:-isleforge}
  environment:
    ISLEFORGE_TOKEN: ${ISLEFORGE_TOKEN:?set it to a long random word}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # With --stay neither process ends when the run does, so a finished run is not started again.
  restart: unless-stopped
  stop_grace_period: 60s

services:
  coordinator:
    <<: *isleforge
    command:
      - coordinator
      - /job/run.toml
      - --out=/data/${ISLEFORGE_RUN:-run}
      - --listen=0.0.0.0:7411
      - --http=0.0.0.0:7412
      - --stay
    volumes:
      - ${ISLEFORGE_JOB:-./job}:/job:ro
      - runs:/data
    networks: [cluster, dashboard]
    ports:
      - 127.0.0.1:${ISLEFORGE_DASHBOARD_PORT:-7412}:7412
    healthcheck:
      test: [CMD, isleforge, status]
      interval: 15s
      start_period: 60s

  worker:
    <<: *isleforge
    command: [worker, "--coordinator=http://coordinator:7411", --stay]
    networks: [cluster]
    deploy:
      replicas: 3
      resources:
        limits:
          # A worker starts one thread for each.
          cpus: "${ISLEFORGE_WORKER_CPUS:-1}"

networks:
  # Workers need no way out.
  cluster:
    internal: true
  # A port cannot be published from an internal network.
  dashboard:

volumes:
  runs:
