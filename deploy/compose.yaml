# A server, and executors that join it by themselves.
#   export BULTI_PASSWORD=... BULTI_CLUSTER_SECRET=$(openssl rand -hex 32)
#   docker compose -f deploy/compose.yaml build
#   docker compose -f deploy/compose.yaml up --scale executor=3
name: bulti

x-bulti: &bulti
  image: bulti:0.1.0
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # Both drain for 25 s at most.
  stop_grace_period: 40s

services:
  server:
    <<: *bulti
    build: { context: .., dockerfile: deploy/Dockerfile }
    command:
      - serve
      - --host=0.0.0.0
      - --data-dir=/data
      - --executors=0
      - --conf=spark.driver.bindAddress=0.0.0.0
      - --conf=spark.driver.port=7078
    environment:
      BULTI_PASSWORD: ${BULTI_PASSWORD:?}
      BULTI_CLUSTER_SECRET: ${BULTI_CLUSTER_SECRET:?}
    ports: ['127.0.0.1:15432:15432', '127.0.0.1:4040:4040', '127.0.0.1:10000:10000']
    volumes: ['metastore:/data', 'warehouse:/data/warehouse', /tmp]
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4040/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 10s

  executor:
    <<: *bulti
    pull_policy: never
    command: [executor, --driver=server:7078, --cores=2, --memory=2g, --wait=forever]
    environment:
      BULTI_CLUSTER_SECRET: ${BULTI_CLUSTER_SECRET:?}
    # The warehouse has the same path as on the server. /tmp is each executor's own, for shuffles and spills.
    volumes: ['warehouse:/data/warehouse', /tmp]

volumes:
  metastore:
  warehouse:
