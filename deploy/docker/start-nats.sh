#!/bin/sh
# Starts NATS for docker-compose.yml. Passwords are made on the first start, and
# kept in a volume for each role, as ecosweep settings.
set -eu

password() {
	folder=/logins/$1
	if [ ! -s "$folder/settings.yaml" ]; then
		read -r random </proc/sys/kernel/random/uuid
		echo "p$random" >"$folder/password" # NATS would read a leading digit as a number.
		printf 'nats: nats://nats:4222\nnats-user: %s\nnats-password: p%s\n' "$1" "$random" >"$folder/settings.yaml"
	fi
	read -r kept <"$folder/password"
	echo "$kept"
}

COORDINATOR_PASSWORD=$(password coordinator)
WORKER_PASSWORD=$(password worker)
export COORDINATOR_PASSWORD WORKER_PASSWORD
exec nats-server --config /ecosweep/nats.conf --store_dir /tmp/nats # Nothing in it needs keeping.
