#!/usr/bin/env bash
# Install outside the checkout and use it there, from a read-only folder. The argument says how:
#   wheel   a wheel, at the locked versions (the default)
#   git     pip, from the repository, at the newest versions
#   lowest  a wheel, at the lowest declared versions; the library's tests run too
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
how=${1:-wheel}
uv=${UV:-$root/.venv/bin/uv}
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
cd "$work"

if [ "$how" != git ] && [ -x "$uv" ]; then
  "${PYTHON:-python3}" -m venv --without-pip env
  # Copies, since the modes of linked files would change in uv's cache too.
  install=("$uv" pip install --quiet --python env/bin/python --link-mode copy)
else
  "${PYTHON:-python3}" -m venv env
  install=(env/bin/python -m pip --quiet --disable-pip-version-check install --no-compile)
fi
case $how in
  wheel)
    locked=$root/requirements.lock
    UV_BUILD_CONSTRAINT=$locked PIP_CONSTRAINT=$locked PIP_BUILD_CONSTRAINT=$locked \
      "${install[@]}" --constraint "$locked" "$root"
    ;;
  git) "${install[@]}" "git+file://$root" ;;
  lowest)
    "${install[@]}" --resolution lowest-direct --requirement "$root/pyproject.toml"
    "${install[@]}" "$root" pytest hypothesis statsmodels
    ;;
  *) echo "Choose wheel, git or lowest." >&2 && exit 2 ;;
esac
mkdir home tmp
chmod -R a-w env home

# Only the modules that are used get compiled, once, and outside the install.
as_user=(env -u NUMBA_CACHE_DIR HOME="$work/home" XDG_CACHE_HOME="$work/home/cache" TMPDIR="$work/tmp")
as_user+=(PYTHONDONTWRITEBYTECODE= PYTHONPYCACHEPREFIX="$work/bytecode")
# Root ignores file modes, unless it gives up that right.
if [ "$(id -u)" = 0 ]; then as_user+=(setpriv --bounding-set -dac_override --inh-caps -dac_override); fi
if "${as_user[@]}" touch env/probe 2>/dev/null; then
  echo "The install folder is still writable." >&2
  exit 1
fi

# The install has compiled all that a first fit needs, so these save nothing to the cache.
fit=("${as_user[@]}" env NUMBA_DEBUG_CACHE=1 env/bin/hiddenstate fit)
"${fit[@]}" "$root/src/hiddenstate/data/nile.csv" --model ar --out "a fit" | tee cache.log | grep -- -637.0388
"${fit[@]}" "$root/src/hiddenstate/data/sunspots.csv" --out "a sum" >>cache.log
if [ "$how" != lowest ] && grep "data saved" cache.log; then
  echo "A first fit had to compile." >&2
  exit 1
fi
# Snakemake needs a home that it can write to. What was compiled for the fit moves there.
chmod u+w home
mkdir home/cache
mv tmp/hiddenstate-* home/cache/numba
"${as_user[@]}" env/bin/hiddenstate replicate --quick --out "a quick run"
diff <(cut -d, -f1 "$root/results/claims.csv") <(cut -d, -f1 "a quick run/results/claims.csv")
test -s "a quick run/paper/report.pdf"
"${as_user[@]}" env/bin/hiddenstate check mr-curvature | grep "matches the published"
if [ "$how" = lowest ]; then
  "${as_user[@]}" env/bin/pytest --quiet -p no:cacheprovider "$root"/tests/{core,fitting,series}
fi
echo "The installed copy works."
