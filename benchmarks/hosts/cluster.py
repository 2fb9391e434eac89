"""HDFS and a standalone Spark on the hosts of a network. The first host has both masters."""

import subprocess
from pathlib import Path

import pyspark
from network import NAMES, Network, address

import proxark

HDFS, MASTER = "hdfs://host1:8020", "spark://host1:7077"
WORKERS = NAMES[1:]

_HADOOP = Path(__file__).parents[2] / "runtime/hadoop/target/jars"
_SPARK = Path(pyspark.__file__).parent


def _java(network: Network, jars: Path) -> list[str]:
    """For a daemon, which needs no optimizing compiler."""
    options = Path(proxark.jar_path()).with_name("jvm.options")
    small = "-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"
    return ["java", f"@{options}", *small, f"-Djava.io.tmpdir={network.folder}", "-cp", f"{jars}/*"]


def _start_hdfs(network: Network) -> None:
    if not _HADOOP.is_dir():
        raise SystemExit("error: HDFS is missing. Run mvn -Pclusters -pl runtime/hadoop package")
    server = "org.apache.hadoop.hdfs.server"

    def start(host: str, main: str, *words: str) -> "subprocess.Popen[str]":
        own = address(host)
        settings = {
            "fs.defaultFS": HDFS,
            "hadoop.tmp.dir": network.folder / "hdfs",
            "dfs.namenode.http-address": f"{own}:9870",
            "dfs.datanode.address": f"{own}:9866",
            "dfs.datanode.ipc.address": f"{own}:9867",
            "dfs.datanode.http.address": f"{own}:9864",
        }
        (network.folder / host / "core-site.xml").write_text(
            "<configuration>"
            + "".join(
                f"<property><name>{name}</name><value>{value}</value></property>"
                for name, value in settings.items()
            )
            + "</configuration>"
        )
        (network.folder / host / "hdfs-site.xml").unlink(missing_ok=True)
        (network.folder / host / "hdfs-site.xml").symlink_to("core-site.xml")
        *java, jars = _java(network, _HADOOP)
        return network.start(host, main, *java, f"{jars}:.", f"{server}.{main}", *words)

    start(WORKERS[0], "namenode.NameNode", "-format").wait()
    start(WORKERS[0], "namenode.NameNode")
    for host in WORKERS:
        start(host, "datanode.DataNode")


def start(network: Network) -> None:
    """It does not wait for them."""
    _start_hdfs(network)
    java = ["env", f"SPARK_HOME={_SPARK}", *_java(network, _SPARK / "jars")]
    deploy = "org.apache.spark.deploy"
    network.start(WORKERS[0], "master", *java, f"{deploy}.master.Master", "--host", WORKERS[0])
    for host in WORKERS:
        options = "--host", host, "--cores", 1, "--memory", "2g", "--work-dir", network.folder / "w"
        network.start(host, "worker", *java, f"{deploy}.worker.Worker", *options, MASTER)
