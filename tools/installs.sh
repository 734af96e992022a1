#!/usr/bin/env bash
# Installs the last commit from a wheel and from a git URL, and runs each outside the checkout.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
home=$(realpath -m "$1")
elsewhere=$(mktemp -d)
trap 'rm -rf "$elsewhere"' EXIT

for way in wheel git; do
  "${PYTHON:-python3}" -m venv --clear "$home/$way"
  pip=("$home/$way/bin/pip" --quiet --disable-pip-version-check)
  source="git+file://$project"
  if [ "$way" = wheel ]; then
    "${pip[@]}" wheel --no-deps --wheel-dir "$home/$way" "$source"
    source=$(ls "$home/$way"/jostle-*.whl)
  fi
  "${pip[@]}" install "$source"
  (cd "$elsewhere" && "$home/$way/bin/jostle" demo "$way" >/dev/null)
  test -s "$elsewhere/$way/journey.html"
  echo "$way: the demo ran"
done
