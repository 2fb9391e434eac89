"""Hosts in network namespaces, on a switch of their own with no way out. It needs root."""

import os
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

NAMES = ("driver", "host1", "host2", "host3")

# The host's own folder hides the folder of all, so no path in it is shared.
_ENTER = 'mount --bind "$1/hosts" /etc/hosts; mount --bind "$1/$2" "$1"; cd "$1"; hostname "$2"'


def address(host: str) -> str:
    return f"10.77.0.{1 + NAMES.index(host)}"


def _ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


def _end(process: "subprocess.Popen[str]") -> None:
    process.kill()
    process.wait()


class Network(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self._switch = self._space("switch")
        self._processes: dict[str, list[subprocess.Popen[str]]] = {}
        self._filters = self.enter_context(ExitStack())

    @staticmethod
    def _space(host: str) -> str:
        return f"proxark-{os.getpid()}-{host}"

    def lay_out(self) -> None:
        known = "".join(f"{address(host)} {host}\n" for host in NAMES)
        (self.folder / "hosts").write_text(f"127.0.0.1 localhost\n{known}")
        for space in map(self._space, ("switch", *NAMES)):
            _ip(f"netns add {space}")
            self.callback(_ip, f"netns delete {space}")
            _ip(f"-n {space} link set lo up")
        _ip(f"-n {self._switch} link add name lan up type bridge")
        for host in NAMES:
            (self.folder / host).mkdir()
            own = self._space(host)
            _ip(f"-n {self._switch} link add {host} type veth peer name eth0 netns {own}")
            _ip(f"-n {self._switch} link set {host} master lan up")
            _ip(f"-n {own} address add {address(host)}/24 dev eth0")
            _ip(f"-n {own} link set eth0 up")

    def _spawn(self, space: str, name: str, *words: object, **more: Any) -> "subprocess.Popen[str]":
        """All that it starts ends with it."""
        alone = "unshare --uts --pid --fork --kill-child --mount-proc".split()
        log = self.enter_context((self.folder / f"{name}.log").open("a"))
        streams: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": log, "stderr": log}
        process = subprocess.Popen(
            ["ip", "netns", "exec", space, *alone, *map(str, words)],
            **streams | more,
            text=True,
        )
        self.callback(_end, process)
        return process

    def start(self, host: str, name: str, *words: object, **more: Any) -> "subprocess.Popen[str]":
        enter = "sh", "-ec", f'{_ENTER}; shift 2; exec "$@"', "sh", self.folder, host
        environment = os.environ | {
            "SPARK_LOCAL_IP": address(host),
            "SPARK_LOCAL_DIRS": str(self.folder),
            "SPARK_SCALA_VERSION": "2.13",
            "TMPDIR": str(self.folder),
        }
        process = self._spawn(
            self._space(host), f"{host}-{name}", *enter, *words, env=environment, **more
        )
        self._processes.setdefault(host, []).append(process)
        return process

    def connect(self, host: str, connected: bool) -> None:
        """Its packets vanish meanwhile, and nobody is told."""
        _ip(f"-n {self._switch} link set {host} {'master lan' if connected else 'nomaster'}")

    def lose(self, host: str, silently: bool) -> None:
        """Its processes end. Unless that is silent, their connections are refused at once."""
        self.connect(host, not silently)
        for process in self._processes.pop(host):
            _end(process)

    def delay(self, milliseconds: float) -> None:
        """Each way, on the link of each host but the driver, by vde's wirefilter."""
        self._filters.close()
        for host in NAMES[1:]:
            if milliseconds:
                self._filter(host, milliseconds)
            else:
                self.connect(host, True)

    def _filter(self, host: str, milliseconds: float) -> None:
        near, far, bridge = f"{host}-near", f"{host}-far", f"{host}-slow"
        _ip(f"-n {self._switch} link add name {bridge} up type bridge")
        self._filters.callback(_ip, f"-n {self._switch} link delete {bridge}")
        for tap, master in ((near, bridge), (far, "lan")):
            _ip(f"-n {self._switch} tuntap add {tap} mode tap")
            self._filters.callback(_ip, f"-n {self._switch} link delete {tap}")
            _ip(f"-n {self._switch} link set {tap} master {master} up")
        socket = self.folder / f"{host}-{milliseconds}"
        hub = "vde_switch", "--hub", "--tap", near, "--sock", socket
        self._filters.callback(_end, self._spawn(self._switch, "hub", *hub))
        deadline = time.monotonic() + 10
        while not (socket / "ctl").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        wire = "wirefilter", "-v", f"{socket}:tap://{far}", "-d", milliseconds
        self._filters.callback(_end, self._spawn(self._switch, "wire", *wire))
        _ip(f"-n {self._switch} link set {host} master {bridge}")
