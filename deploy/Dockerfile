# One image for the server and its executors. From the repository's root:
#   docker build -f deploy/Dockerfile -t bulti:0.1.0 .
ARG NODE_VERSION=20

# The full image has a compiler, for a platform on which better-sqlite3 has no binary.
FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /opt/bulti
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN node scripts/build.js
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund
RUN npm rebuild better-sqlite3

FROM node:${NODE_VERSION}-bookworm-slim
COPY --from=build /opt/bulti/package.json /opt/bulti/LICENSE /opt/bulti/
COPY --from=build /opt/bulti/node_modules /opt/bulti/node_modules
COPY --from=build /opt/bulti/dist /opt/bulti/dist
COPY --from=build /opt/bulti/bin /opt/bulti/bin
RUN ln -s /opt/bulti/bin/bulti.js /usr/local/bin/bulti && install -d -o 1000 -g 1000 /data /data/warehouse
# By number, or Kubernetes cannot tell that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 15432 4040 10000
ENTRYPOINT ["node", "/opt/bulti/bin/bulti.js"]
# It refuses this address until BULTI_PASSWORD is set.
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/data"]
