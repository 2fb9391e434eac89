"""The ``proxark`` command: the jar on PySpark's own Spark, or on that of SPARK_HOME."""

import os
import shlex
import shutil
import subprocess
import sys

from pyspark.find_spark_home import _find_spark_home

from proxark._jvm import JAVA_FILES, jar_path


def main() -> None:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if java is None:
        sys.exit("error: Java is missing. Install a JDK 17 or later, or set JAVA_HOME.")
    spark_jars = os.path.join(_find_spark_home(), "jars", "*")
    hadoop = os.environ.get("HADOOP_CONF_DIR"), os.environ.get("SPARK_DIST_CLASSPATH")
    command = [
        java,
        f"@{JAVA_FILES / 'jvm.options'}",
        "-XX:MaxRAMPercentage=60",
        "-XX:+UseParallelGC",
        f"-Dlog4j2.configurationFile={JAVA_FILES / 'log4j2.properties'}",
        f"-Dproxark.conf={JAVA_FILES / 'local.conf'}",
        *shlex.split(os.environ.get("PROXARK_JAVA_OPTS", "")),
        "-cp",
        os.pathsep.join(filter(None, [spark_jars, jar_path(), *hadoop])),
        "io.proxark.internal.cli.Main",
        *sys.argv[1:],
    ]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if os.name == "nt":  # There, exec would return to the shell at once.
        sys.exit(subprocess.call(command))
    os.execv(java, command)
