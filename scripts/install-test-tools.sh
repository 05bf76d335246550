#!/usr/bin/env bash
# Installs, from Debian's packages, what the slow tests and the client checks use: clients, a browser, Slurm, and the
# tools for network namespaces.
set -euo pipefail

packages=(libpostgresql-jdbc-java odbc-postgresql unixodbc pgcli
  python3-{psycopg2,psycopg,asyncpg,sqlalchemy,pandas,pyodbc,matplotlib,nbclient,ipykernel}
  slurmctld slurmd slurm-client munge iproute2 util-linux mount)
command -v psql >/dev/null || packages+=(postgresql-client)
command -v chromium >/dev/null || packages+=(chromium)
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
