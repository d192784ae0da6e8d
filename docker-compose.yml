# A NATS server, a coordinator and workers, on a network of their own:
#
#   docker compose up --build --scale worker=3 --exit-code-from coordinator
#
# Results land in runs/, owned by whoever owns this folder. docs/cluster.md lists
# the variables.

x-ecosweep: &ecosweep
  build:
    context: .
    args:
      GO_IMAGE: ${ECOSWEEP_GO_IMAGE:-golang:1.26}
      BASE_IMAGE: ${ECOSWEEP_BASE_IMAGE:-scratch}
  depends_on:
    nats:
      condition: service_healthy
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  nats:
    # Any image with sh and nats-server will do.
    image: ${ECOSWEEP_NATS_IMAGE:-nats:2.12-alpine}
    entrypoint: [sh, /ecosweep/start-nats.sh]
    volumes:
      - ./deploy/docker:/ecosweep:ro
      - coordinator-login:/logins/coordinator
      - worker-login:/logins/worker
    healthcheck:
      test: [CMD, sh, -c, "test -s /logins/worker/settings.yaml"]
      interval: 1s
      retries: 60
    cap_drop: [ALL]
    restart: on-failure

  coordinator:
    <<: *ecosweep
    # as-owner gives up root for the owner of /work before the coordinator starts.
    user: "0:0"
    cap_add: [SETUID, SETGID]
    entrypoint: [as-owner, /work, coordinator]
    command: [run, "${ECOSWEEP_SPEC:-configs/habitat-selection.yaml}"]
    environment:
      ECOSWEEP_SETTINGS: /login/settings.yaml
      ECOSWEEP_WORKERS: "0"
      ECOSWEEP_LEASE:
      ECOSWEEP_LOG_FORMAT:
    volumes:
      - ${ECOSWEEP_FOLDER:-.}:/work
      - coordinator-login:/login:ro

  worker:
    <<: *ecosweep
    entrypoint: [worker]
    environment:
      ECOSWEEP_SETTINGS: /login/settings.yaml
      ECOSWEEP_SLOTS:
      ECOSWEEP_ALLOW_COMMANDS:
      ECOSWEEP_LOG_FORMAT:
    volumes:
      - worker-login:/login:ro
    restart: on-failure:10

networks:
  default:
    internal: true

volumes:
  coordinator-login:
  worker-login:
