"""Four hosts on a bridge, each with its own network, name, /dev/shm, scratch folder and sshd.

Nothing here is undone: scripts/cluster-test runs it in namespaces that end with the script.
"""

import os
import shutil
import subprocess
from pathlib import Path

from tests.support.processes import wait_until

HOSTS = ("node1", "node2", "node3", "node4")
NETWORK = "10.77.0"
_ADDRESSES = {"head": f"{NETWORK}.254"} | {host: f"{NETWORK}.{i}" for i, host in enumerate(HOSTS, 1)}


def sh(script: str) -> str:
    return subprocess.run(["sh", "-ec", script], check=True, stdout=subprocess.PIPE, text=True).stdout


def require(*programs: str) -> None:
    if missing := [program for program in programs if not shutil.which(program)]:
        raise SystemExit(f"cluster-test needs {', '.join(missing)}: its first lines name the packages")


class Cluster:
    """This process is the head node, which starts jobs and runs no rank."""

    def __init__(self, folder: Path) -> None:
        if os.getpid() != 1:
            raise SystemExit("run this through scripts/cluster-test, which isolates it from the machine")
        os.environ["PATH"] += ":/usr/sbin:/sbin"
        require("ip", "ssh", "sshd", "ssh-keygen")
        self.folder = folder
        self.scratch = folder / "scratch"  #: each host sees its own
        self.scratch.mkdir()
        self._log = open(folder / "daemons.log", "w")  # noqa: SIM115
        (folder / "hosts").write_text(
            "127.0.0.1 localhost\n" + "".join(f"{address} {host}\n" for host, address in _ADDRESSES.items())
        )
        sh(f"""
            hostname head
            mount -t tmpfs none /run
            mkdir /run/sshd
            mount --bind {folder}/hosts /etc/hosts
            ip link set lo up
            ip link add switch address 02:00:00:00:00:fe type bridge
            ip address add {_ADDRESSES["head"]}/24 dev switch
            ip link set switch up
        """)
        self._configure_ssh()
        for host in HOSTS:
            self._boot(host)
        for host in HOSTS:
            if not wait_until(lambda host=host: self.on(host, "hostname") == f"{host}\n", 30):
                raise SystemExit(f"{host} did not start: {(folder / 'daemons.log').read_text()}")

    @property
    def environment(self) -> dict[str, str]:
        """Makes both launchers use the test's ssh, and both MPIs use TCP between hosts."""
        return {
            "TMPDIR": str(self.scratch),
            "HYDRA_LAUNCHER": "ssh",
            "HYDRA_LAUNCHER_EXEC": str(self.folder / "ssh"),
            "UCX_TLS": "tcp,self",
            "OMPI_MCA_plm_rsh_agent": str(self.folder / "ssh"),
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "tcp,self",
            "OMPI_MCA_hwloc_base_binding_policy": "none",  # the hosts share their cores
        }

    def on(self, host: str, command: str) -> str:
        return subprocess.run([self.folder / "ssh", host, command], capture_output=True, text=True).stdout

    def sent(self) -> list[int]:
        """The bytes that each host has put on the wire."""
        return [
            int(sh(f"ip netns exec {host} cat /sys/class/net/eth0/statistics/tx_bytes")) for host in HOSTS
        ]

    def delay(self, milliseconds: float) -> None:
        """Put a wirefilter into each host's link. A packet between two hosts passes two."""
        require("vde_switch", "wirefilter")
        for host in HOSTS:
            sh(f"""
                ip link add {host}-side type bridge
                for end in a b; do ip tuntap add {host}-$end mode tap; ip link set {host}-$end up; done
                ip link set {host}-link master {host}-side
                ip link set {host}-a master {host}-side
                ip link set {host}-b master switch
                ip link set {host}-side up
            """)
            hub = self.folder / f"{host}-hub"
            self._start(f"exec vde_switch --daemon --hub --tap {host}-a --sock {hub}").wait()
            self._start(f"sleep infinity | wirefilter -v {hub}:tap://{host}-b -d {milliseconds}")
        if not wait_until(lambda: all(self.on(host, "echo up") for host in HOSTS), 60):
            raise SystemExit(f"the delayed links are down: {(self.folder / 'daemons.log').read_text()}")

    def _start(self, script: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            ["sh", "-ec", script], stdin=subprocess.DEVNULL, stdout=self._log, stderr=self._log
        )

    def _configure_ssh(self) -> None:
        folder = self.folder
        sh(f"for key in host user; do ssh-keygen -q -t ed25519 -N '' -f {folder}/$key-key; done")
        (folder / "known").write_text(f"* {(folder / 'host-key.pub').read_text()}")
        (folder / "sshd_config").write_text(
            f"HostKey {folder}/host-key\nAuthorizedKeysFile {folder}/user-key.pub\nSetEnv HOME={folder}\n"
            "PasswordAuthentication no\nKbdInteractiveAuthentication no\nStrictModes no\nPidFile none\n"
        )
        (folder / "ssh_config").write_text(
            f"IdentityFile {folder}/user-key\nUserKnownHostsFile {folder}/known\nIdentitiesOnly yes\n"
            "IdentityAgent none\nBatchMode yes\nConnectTimeout 20\nKexAlgorithms curve25519-sha256\n"
        )
        (folder / "ssh").write_text(f'#!/bin/sh\nexec ssh -F {folder}/ssh_config "$@"\n')
        (folder / "ssh").chmod(0o755)

    def _boot(self, host: str) -> None:
        sh(f"""
            ip netns add {host}
            ip link add {host}-link type veth peer name eth0 netns {host}
            ip link set {host}-link master switch up
            ip -n {host} address add {_ADDRESSES[host]}/24 dev eth0
            ip -n {host} link set eth0 up
            ip -n {host} link set lo up
        """)
        inside = (
            f"hostname {host}; mount -t tmpfs none /dev/shm; mount -t tmpfs none {self.scratch}; "
            f"exec {shutil.which('sshd')} -D -e -f {self.folder}/sshd_config"
        )
        self._start(f"exec ip netns exec {host} unshare --uts --ipc sh -ec '{inside}'")
