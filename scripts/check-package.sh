#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$scratch"' EXIT

use_package() {
  echo "== installed from $1"
  cd "$(mktemp -d -p "$scratch")"
  echo '{ "type": "module" }' >package.json
  npm install --prefer-offline --no-audit --no-fund --loglevel=error "$2"

  cp "$checkout"/examples/queue-service/{*.mib,*.ts} .
  npx mibwright generate ACME-QUEUE-MIB.mib --out gen
  diff -r gen "$checkout/examples/queue-service/gen"

  # The types need nothing but the package: no @types/node, and no skipLibCheck.
  for entry in "" /mibs /codegen /simulator /jtec /prometheus; do
    echo "import \"mibwright$entry\";" >>entries.ts
    node --input-type=module --eval "import 'mibwright$entry'"
    node --input-type=commonjs --eval "require('mibwright$entry')"
  done
  sed -i 's/process.argv\[2\] ?? //' agent.ts
  "$checkout/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2023 ./*.ts

  node_modules/.bin/mibwright serve --listen udp:127.0.0.1:0 >serve.log 2>&1 &
  server=$!
  for _ in $(seq 100); do grep -q 'udp:127' serve.log && break || sleep 0.1; done
  MIBS= snmpwalk -v2c -c public -On "$(grep -om1 '127.0.0.1:[0-9]*' serve.log)" .1 >walk.txt
  grep '^.1.3.6.1.2.1.2.2.1.2.1 ' walk.txt
  kill "$server"
  wait "$server"
  server=
}

use_package "npm pack" "$scratch/$(cd "$checkout" && npm pack --silent --pack-destination "$scratch" | tail -1)"
use_package "a git URL" "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
