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
    user/bin/orient-search "$repository/examples/beasts.nwk" --outgroup Kraken --plot beasts.png \
        --data "$repository/examples/beasts-genes.tre" | grep "3 of 15 placements"
    # A tangle needs the kernel.
    user/bin/orient-search "$repository/examples/lazaridis-2014.graph" --outgroup Mbuti |
        grep "1 of 158 placements"
done
