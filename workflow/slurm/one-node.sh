#!/usr/bin/env bash
# A throwaway one-node Slurm on the loopback address, for testing the cluster profile.
#
#   sudo apt-get install slurmctld slurmd slurm-client munge
#   sudo workflow/slurm/one-node.sh start|stop
set -euo pipefail

# Job steps lose SLURM_CONF, so the configuration has to be where srun looks by default.
CONF=/etc/slurm/slurm.conf
STATE=/var/tmp/optical-ofdm-slurm
MARK="# Written by the one-node.sh of optical-ofdm, and removed by its stop command."

refuse() { echo "one-node.sh: $1" >&2; exit 1; }
is_ours() { [ -f "$CONF" ] && [ "$(head -n 1 "$CONF")" = "$MARK" ]; }

start() {
  for program in slurmctld slurmd sbatch munged mungekey; do
    command -v "$program" >/dev/null ||
      refuse "$program is missing; install slurmctld, slurmd, slurm-client and munge"
  done
  is_ours && refuse "the test Slurm is already set up; stop it first"
  for existing in "$CONF" /etc/slurm-llnl/slurm.conf /run/slurm/conf "${SLURM_CONF:-}"; do
    [ -e "$existing" ] && refuse "a Slurm is already set up ($existing), and is left alone"
  done
  grep -qsxE 'slurm(ctl|db)?d' /proc/[0-9]*/comm && sinfo >/dev/null 2>&1 &&
    refuse "a Slurm is already running, and is left alone"
  mkdir -m 755 "$STATE" || refuse "$STATE is in the way; remove it"

  local host
  host=$(hostname -s)
  mkdir -p "$STATE/controller" "$STATE/node" "$(dirname "$CONF")"
  cat >"$CONF" <<CONFIGURATION
$MARK
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$STATE/munge.socket
StateSaveLocation=$STATE/controller
SlurmdSpoolDir=$STATE/node
SlurmctldPidFile=$STATE/slurmctld.pid
SlurmdPidFile=$STATE/slurmd.pid
SlurmctldLogFile=$STATE/slurmctld.log
SlurmdLogFile=$STATE/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(env -u OMP_NUM_THREADS nproc) RealMemory=8000
PartitionName=test Nodes=$host Default=YES MaxTime=INFINITE State=UP
CONFIGURATION
  trap stop ERR
  mungekey --create --keyfile "$STATE/munge.key"
  munged --force --key-file "$STATE/munge.key" --socket "$STATE/munge.socket" \
    --pid-file "$STATE/munged.pid" --log-file "$STATE/munged.log" --seed-file "$STATE/munged.seed"
  # The daemons bind to the address of the host's name. They get a private view in which that
  # name means the loopback address, whatever it means on this machine.
  echo "127.0.0.1 localhost $host $(hostname)" >"$STATE/hosts"
  unshare --mount sh -c "mount --bind '$STATE/hosts' /etc/hosts && slurmctld && slurmd"
  for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && { echo "Slurm is up."; return; }
    sleep 0.5
  done
  tail -n 5 "$STATE"/*.log >&2
  stop
  refuse "the node did not come up"
}

stop() {
  is_ours || refuse "no Slurm of this script is set up, so nothing is stopped"
  timeout 10 scancel --partition test 2>/dev/null || true
  for daemon in slurmd slurmctld munged; do
    local pid
    pid=$(cat "$STATE/$daemon.pid" 2>/dev/null) || continue
    [ "$(cat "/proc/$pid/comm" 2>/dev/null)" = "$daemon" ] || continue
    kill "$pid"
    for _ in $(seq 50); do [ -e "$STATE/$daemon.pid" ] && sleep 0.1; done
  done
  rm -rf "$STATE" "$CONF"
  echo "Slurm is stopped."
}

[ "$(id -u)" = 0 ] || refuse "run this as root"
case "${1:-}" in
  start | stop) "$1" ;;
  *) refuse "usage: one-node.sh start|stop" ;;
esac
