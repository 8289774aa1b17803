#!/usr/bin/env bash
# Install outside the checkout, from a wheel (the default) or with "git", and use it there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
cd "$work"

"${PYTHON:-python3}" -m venv env
pip=(env/bin/python -m pip --quiet --disable-pip-version-check)
if [ "${1:-wheel}" = git ]; then
  "${pip[@]}" install "git+file://$root"
else
  "${pip[@]}" wheel --no-deps --wheel-dir wheels "$root"
  "${pip[@]}" install --constraint "$root/requirements.lock" wheels/*.whl
fi
chmod -R a-w env

# Root ignores file modes, unless it gives up that right.
as_user=(env HOME="$work/home" XDG_CACHE_HOME="$work/home/cache")
if [ "$(id -u)" = 0 ]; then as_user+=(setpriv --bounding-set -dac_override --inh-caps -dac_override); fi
mkdir home
if "${as_user[@]}" touch env/probe 2>/dev/null; then
  echo "The install folder is still writable." >&2
  exit 1
fi

"${as_user[@]}" env/bin/hiddenstate fit "$root/src/hiddenstate/data/nile.csv" --model ar --out "a fit" | grep -- -637.0388
"${as_user[@]}" env/bin/hiddenstate replicate --quick --out "a quick run"
diff <(cut -d, -f1 "$root/results/claims.csv") <(cut -d, -f1 "a quick run/results/claims.csv")
test -s "a quick run/paper/report.pdf"
echo "The installed copy works."
