#!/usr/bin/env bash
# This installs the last commit from a wheel and from a git URL. It runs the demo of each
# installation outside the checkout. The argument is a folder for the two environments.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
environments=$(realpath -m "$1")
elsewhere=$(mktemp -d)
trap 'rm -rf "$elsewhere"' EXIT

for origin in wheel git; do
  "${PYTHON:-python3}" -m venv --clear "$environments/$origin"
  pip=("$environments/$origin/bin/pip" --quiet --disable-pip-version-check)
  source="git+file://$project"
  if [ "$origin" = wheel ]; then
    "${pip[@]}" wheel --no-deps --wheel-dir "$environments/$origin" "$source"
    source=$(ls "$environments/$origin"/jostle-*.whl)
  fi
  "${pip[@]}" install "$source"
  (cd "$elsewhere" && "$environments/$origin/bin/jostle" demo "$origin" >/dev/null)
  test -s "$elsewhere/$origin/journey.html"
  echo "$origin: the demo ran"
done
