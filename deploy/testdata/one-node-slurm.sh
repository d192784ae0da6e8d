#!/bin/bash
# Starts a one-node Slurm with its files in $1, submits the remaining arguments
# from the folder $2, and waits until the queue is empty. Run it in network and
# process namespaces of its own, which then take the daemons with them.
set -euo pipefail
state=$1 folder=$2
shift 2

ip link set lo up
ip address add 127.0.0.2/8 dev lo # With only 127.0.0.1, the resolver believes there is no IPv4.
mungekey --create --keyfile "$state/key"
munged --force --key-file "$state/key" --socket "$state/munge" --pid-file "$state/munge.pid" \
	--log-file "$state/munge.log" --seed-file "$state/munge.seed"

export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
AuthInfo=socket=$state/munge
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MailProg=/bin/true
MessageTimeout=100
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=node Default=YES State=UP
END
trap 'tail -n 20 "$state"/slurm*.log >&2' ERR
slurmctld
slurmd -N node

cd "$folder"
trap 'cat slurm-*.out' EXIT
timeout 300 sbatch --wait "$@"
timeout 120 bash -c 'while [ -n "$(squeue --noheader)" ]; do sleep 1; done'
