#!/usr/bin/env bash
# Runs psql, pgJDBC and the Python drivers against one server that has a password. Installs them first if need be.
# Usage: scripts/check-clients.sh [FOLDER]    where FOLDER holds psql.sh, Jdbc.java and python_clients.py
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
checks=$(cd "${1:-$root/../shared/checks/clients}" && pwd)

packages=(libpostgresql-jdbc-java odbc-postgresql unixodbc pgcli
  python3-{psycopg2,psycopg,asyncpg,sqlalchemy,pandas,pyodbc})
command -v psql >/dev/null || packages+=(postgresql-client)
command -v javac >/dev/null || packages+=(default-jdk-headless)

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]} > 0)); then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

BULTI_PASSWORD=$(node -p 'crypto.randomUUID()')
export BULTI_PASSWORD
# shellcheck disable=SC2016
node "$root/scripts/with-server.js" bash -c '
  status=0
  "$1/psql.sh" || status=1
  java -cp /usr/share/java/postgresql.jar "$1/Jdbc.java" || status=1
  /usr/bin/python3 "$1/python_clients.py" || status=1
  exit $status' check-clients "$checks"
