#!/usr/bin/env bash
# Install the last commit from a wheel and from a git URL, and run the main job outside the checkout.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

python3 -m venv builder
builder/bin/pip wheel -q --no-deps "git+file://$repository"
for source in orient_search-*.whl "git+file://$repository"; do
    python3 -m venv --clear user
    user/bin/pip install -q "$source"
    user/bin/orient-search "$repository/examples/paper.edgelist" --plot paper.png | grep "p = 35"
done
