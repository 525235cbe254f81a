#!/usr/bin/env bash
# Trains on the sample through a one-node SLURM, and checks that a local run gives the same model.
# The daemons live in namespaces of their own: they see only loopback, and end with this script.
set -euo pipefail
if [[ ${1:-} != --inside ]]; then
  exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" --inside
fi
cd "$(dirname "$0")/../.."
ip link set lo up
# getaddrinfo, as SLURM calls it, finds no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
hostname localhost
folder=$(mktemp -d)
chmod 755 "$folder"
echo "Working in $folder"

mungekey --create --keyfile "$folder/munge.key"
munged --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
  --pid-file "$folder/munge.pid" --log-file "$folder/munge.log" --seed-file "$folder/munge.seed"

# Snakemake hides SLURM_CONF from job steps. This mount is seen only inside the namespace.
mkdir "$folder/etc" "$folder/state" "$folder/spool"
mount --bind "$folder/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<END
ClusterName=ape
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.txt
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
END
slurmctld
slurmd
timeout 30 bash -c 'until sinfo --noheader --format %t | grep -qx idle; do sleep 1; done'

quick=('tuning={rounds: 1}' 'gate={max_segments: 200}')
# This cluster keeps no accounts, so the state of a job comes from squeue.
snakemake --directory "$folder/cluster" --profile workflow/profiles/slurm --max-threads 2 \
  --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 \
  --seconds-between-status-checks 2 --retries 0 --config shards=2 "${quick[@]}"
snakemake --directory "$folder/local" --cores 2 --quiet all --config "${quick[@]}"
diff --recursive "$folder"/{cluster,local}/results/sample/model
echo "$(grep -c JobState=COMPLETED "$folder/jobs.txt") SLURM jobs gave the model of a local run."
rm -r "$folder"
