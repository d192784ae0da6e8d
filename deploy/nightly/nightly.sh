#!/bin/sh
# Runs the specs in a folder with tonight's seed, checks their claims, and
# compares them with a kept baseline.
#
#   nightly.sh SPECS RESULTS [SEED]
#
# The first run whose claims hold becomes RESULTS/baseline; to accept a change,
# remove that folder. Exit code: 0 all is well, 3 a claim failed or results
# drifted, else the run did not finish.
set -u
[ $# -ge 2 ] || { echo "usage: nightly.sh SPECS RESULTS [SEED]" >&2; exit 2; }
specs=$1 results=$2 seed=${3:-$(date -u +%Y%m%d)}
tonight=$results/$seed

coordinator run "$specs" --seed "$seed" --out "$tonight" \
  --junit "$tonight/claims.xml" --markdown "$tonight/claims.md"
status=$?
[ "$status" -eq 0 ] || [ "$status" -eq 3 ] || exit "$status"

if [ -d "$results/baseline" ]; then
  coordinator compare "$results/baseline" "$tonight" \
    --junit "$tonight/drift.xml" --markdown "$tonight/drift.md" || status=$?
elif [ "$status" -eq 0 ]; then
  rm -rf "$results/baseline.new" &&
    cp -R "$tonight" "$results/baseline.new" &&
    mv "$results/baseline.new" "$results/baseline" || exit 1
  echo "Kept this run as $results/baseline."
fi
exit "$status"
