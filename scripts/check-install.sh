#!/usr/bin/env bash
# Installs Bulti outside the checkout, as users do, and runs `bulti sql` and `bulti serve` from each copy.
# Usage: check-install.sh [pack] [git] [global-git]     (all three by default; the git ones install HEAD)
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$work"' EXIT
unset BULTI_PASSWORD

expect_answer() {
  local answer
  answer=$("$@" --format csv -e 'SELECT sum(id) AS total FROM range(1000)')
  [ "$answer" = $'total\n499500' ] || { echo "unexpected answer: $answer" >&2; exit 1; }
}

try_command() {
  local bulti=$1 url=
  expect_answer "$bulti" sql
  "$bulti" serve --port 0 --http-port 0 > banner &
  server=$!
  for _ in $(seq 100); do
    url=$(grep -o 'postgres://[^ ]*' banner) && break
    sleep 0.1
  done
  [ -n "$url" ] || { echo 'the server did not start' >&2; exit 1; }
  expect_answer "$bulti" sql --url "$url"
  kill "$server"
  wait "$server"
  server=
}

[ $# -gt 0 ] || set -- pack git global-git
for way in "$@"; do
  mkdir "$work/$way"
  cd "$work/$way"
  echo '{ "private": true, "allowScripts": { "better-sqlite3": true } }' > package.json
  case $way in
    pack)
      (cd "$root" && npm pack --silent --pack-destination "$work" > /dev/null)
      npm install --no-audit --no-fund "$work"/bulti-*.tgz
      try_command node_modules/.bin/bulti
      ;;
    git)
      npm install --no-audit --no-fund "git+file://$root"
      try_command node_modules/.bin/bulti
      ;;
    global-git)
      npm install --no-audit --no-fund -g --prefix "$PWD/prefix" "git+file://$root"
      try_command prefix/bin/bulti
      ;;
    *) echo "unknown way to install: $way" >&2; exit 2 ;;
  esac
  echo "install from $way works"
done
