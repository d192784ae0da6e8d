#!/bin/bash
# Runs a sweep on Slurm: this job is the coordinator, and it submits an array of
# workers, which it cancels when it ends.
#
#   sbatch deploy/slurm.sh SPEC [flags of `coordinator run`]
#
# coordinator and worker must be on PATH, and the current folder on a disk that
# the nodes share. If time runs out, submit the same line again to resume.
#
#SBATCH --job-name=ecosweep
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=24:00:00
#SBATCH --signal=B:TERM@60
set -euo pipefail

: "${SLURM_JOB_ID:?submit this script with sbatch}"
: "${1:?give a spec: sbatch deploy/slurm.sh SPEC}"
: "${WORKERS:=10}"         # workers at a time
: "${WORKER_CPUS:=4}"      # slots in each
: "${WORKER_MEMORY:=2G}"   # for all its slots
: "${WORKER_TIME:=1:00:00}" # must exceed the longest replicate
: "${WORKER_ROUNDS:=24}"   # how many times each is replaced when its time is up

tasks=$((WORKERS * WORKER_ROUNDS)) # Slurm's usual limit on an array is 1,000.
access=$PWD/.ecosweep-access-$SLURM_JOB_ID.json
array=
clean_up() {
	if [ -n "$array" ]; then scancel "$array"; fi
	rm -f "$access" "$access.key"
}
trap clean_up EXIT

coordinator run --workers 0 --listen "${ECOSWEEP_LISTEN:-0.0.0.0:0}" --access "$access" "$@" &
coordinator=$!
trap 'kill -TERM $coordinator' TERM

until [ -e "$access" ] || ! kill -0 $coordinator 2>/dev/null; do sleep 0.5; done
if kill -0 $coordinator 2>/dev/null; then
	# Only this job's coordinator has these credentials, so its commands are yours.
	array=$(sbatch --parsable --job-name=ecosweep-worker --output="slurm-$SLURM_JOB_ID-workers.out" --open-mode=append \
		--partition="${WORKER_PARTITION:-$SLURM_JOB_PARTITION}" ${SLURM_JOB_ACCOUNT:+--account="$SLURM_JOB_ACCOUNT"} \
		--array="1-$((tasks < 1000 ? tasks : 1000))%$WORKERS" --cpus-per-task="$WORKER_CPUS" \
		--mem="$WORKER_MEMORY" --time="$WORKER_TIME" <<-WORKER
		#!/bin/bash
		exec worker --access $(printf %q "$access") --slots $WORKER_CPUS --idle-exit 10m --allow-commands
	WORKER
	) || kill -TERM $coordinator
	array=${array%%;*}
fi

# A signal interrupts wait, so wait again for the coordinator's own exit code.
while kill -0 $coordinator 2>/dev/null; do wait $coordinator || true; done
wait $coordinator
