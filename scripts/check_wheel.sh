#!/usr/bin/env bash
# Build the wheel, install it alone in a new environment, and use it away from the checkout.
# Usage: scripts/check_wheel.sh PYTHON   (one that has the packages `build` and `pyogrio`)
set -euo pipefail
python=$("$1" -c 'import sys; print(sys.executable)')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" -m build --outdir "$work/dist" . >"$work/build.log" 2>&1 || { cat "$work/build.log"; exit 1; }
wheel_bytes=$(cat "$work"/dist/*.whl | wc -c)
test "$wheel_bytes" -lt 15000000 || { echo "The wheel has $wheel_bytes bytes, and must stay under 15 MB."; exit 1; }
"$1" -m venv "$work/venv"
# The tests run on the newest dependencies, and this on the oldest. Those have no wheels for later Pythons.
"$1" - >"$work/oldest.txt" <<'PYTHON'
import sys, tomllib
with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
needs = project["dependencies"] + project["optional-dependencies"]["gis"]
if sys.version_info < (3, 12):
    print("\n".join(need.replace(">=", "==") for need in needs))
PYTHON
cd "$work"
venv/bin/python -m pip install --quiet --constraint oldest.txt dist/*.whl
venv/bin/borderfield demo --out demo
test "$(head -c 5 demo/report.pdf)" = "%PDF-"
venv/bin/python -c 'import borderfield; borderfield.analyze("demo").write_report("script.pdf")' 2>/dev/null
cmp script.pdf demo/report.pdf
venv/bin/borderfield bundle demo/case.toml --out evidence.zip
venv/bin/borderfield verify evidence.zip
openssl req -x509 -newkey rsa:2048 -nodes -subj "/CN=Made-up Signer" -keyout key.pem -out cert.pem 2>/dev/null
openssl pkcs12 -export -inkey key.pem -in cert.pem -passout pass: -out key.p12
venv/bin/borderfield sign demo/report.pdf --key key.p12 --out signed.pdf
venv/bin/borderfield verify signed.pdf --trust cert.pem --original demo/report.pdf
venv/bin/borderfield sign evidence.zip --key key.p12 --out signed.zip
venv/bin/borderfield verify signed.zip --trust cert.pem
venv/bin/borderfield answer demo/evidence.zip --stations demo/sweden/stations.csv --out reply >/dev/null
venv/bin/borderfield request demo --out request
venv/bin/borderfield init new
venv/bin/borderfield agreement --out new/agreement.toml
venv/bin/borderfield wording --out new/wording.toml
venv/bin/borderfield init andorra --border ad-fr --complainant AD
# A GeoPackage: without the extra a message names it, and with it the file is read.
"$python" - <<'PYTHON'
import numpy, pyogrio.raw, shapely
line = shapely.to_wkb([shapely.LineString([(640_000, 6_540_000), (640_000, 6_560_000)])])
sides = [numpy.array([party], dtype=object) for party in ("NO", "SE")]
pyogrio.raw.write("line.gpkg", line, sides, ["left", "right"], geometry_type="LineString", crs="EPSG:25832")
PYTHON
if venv/bin/borderfield init own --border line.gpkg 2>refusal.txt; then exit 1; fi
grep -F "borderfield[gis]" refusal.txt
venv/bin/python -m pip install --quiet --constraint oldest.txt "$(echo dist/*.whl)[gis]"
venv/bin/borderfield init own --border line.gpkg | grep -F "Norway (NO) is on its left, to the west"
echo "The wheel works outside the checkout, and has $wheel_bytes bytes."
