#!/usr/bin/env bash
# Start a one-node Slurm on loopback, run one paper through it at quick size, compare with a local
# run, and stop it. Run as root on a machine that has no Slurm of its own, after
#   apt-get install slurmctld slurmd slurm-client munge && .venv/bin/pip install -e '.[slurm]'
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
paper=${1:-hidden_ar}
# Jobs do not inherit SLURM_CONF, so the config has to be at the default place.
conf=/etc/slurm/slurm.conf
if [ -e "$conf" ]; then
  echo "$conf exists, and this script will not replace it." >&2
  exit 2
fi

work=$(mktemp -d)
chmod 755 "$work"
started=()
stop() {
  if [ ${#started[@]} -gt 0 ]; then
    timeout 10 scancel --me 2>/dev/null || true
    kill "${started[@]}" 2>/dev/null || true
    wait "${started[@]}" 2>/dev/null || true
  fi
  rm -rf "$conf" "$work"
}
trap stop EXIT

host=$(hostname -s)
mkdir -p "$(dirname "$conf")" "$work/state" "$work/spool"
cat >"$conf" <<CONF
ClusterName=check
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=main Nodes=$host Default=YES State=UP
CONF

wait_for() {
  for _ in $(seq 60); do "$@" >/dev/null 2>&1 && return; sleep 0.5; done
  echo "Gave up waiting for: $*" >&2
  tail -n 20 "$work"/*.log >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format %t)" = idle ]; }

(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>"$work/munged.log" &
started+=($!)
wait_for test -S "$work/munge.socket"
slurmctld -D 2>"$work/slurmctld.log" &
started+=($!)
slurmd -D 2>"$work/slurmd.log" &
started+=($!)
wait_for node_is_idle

cd "$root"
run=(.venv/bin/snakemake "$paper" --configfile "$root/config/quick.yaml")
"${run[@]}" --directory "$work/local" --cores all
"${run[@]}" --directory "$work/cluster" --workflow-profile "$root/profiles/slurm" \
  --slurm-status-command squeue --slurm-init-seconds-before-status-checks 3 --seconds-between-status-checks 2

jobs=$(squeue --noheader --states COMPLETED | wc -l)
[ "$jobs" -ge 5 ] || { echo "Slurm ran only $jobs jobs." >&2; exit 1; }
diff -r "$work/local/results" "$work/cluster/results"
echo "Slurm ran $jobs jobs, and their results equal the local run's byte for byte."
