#!/usr/bin/env bash
# Runs psql, pgJDBC and the Python drivers against one server that has a password. Installs them first if need be.
# Usage: scripts/check-clients.sh [FOLDER]    where FOLDER holds psql.sh, Jdbc.java and python_clients.py
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
checks=$(cd "${1:-$root/../shared/checks/clients}" && pwd)

"$root/scripts/install-test-tools.sh"

BULTI_PASSWORD=$(node -p 'crypto.randomUUID()')
export BULTI_PASSWORD
# shellcheck disable=SC2016
node "$root/scripts/with-server.js" bash -c '
  status=0
  "$1/psql.sh" || status=1
  java -cp /usr/share/java/postgresql.jar "$1/Jdbc.java" || status=1
  /usr/bin/python3 "$1/python_clients.py" || status=1
  exit $status' check-clients "$checks"
