"""Puts the jar into the wheel, and builds it first if it is missing or out of date."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOURCES = (
    "pom.xml",
    "*/pom.xml",
    "scorer/src/main/**/*",
    "executors/src/main/**/*",
    "driver/src/main/**/*",
    "datasets/**/*",
)


class JarHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        jar = root / "driver/target/proxark.jar"
        newest = max(file.stat().st_mtime for pattern in SOURCES for file in root.glob(pattern))
        if not jar.exists() or jar.stat().st_mtime < newest:
            maven = shutil.which("mvn")
            if maven is None:
                raise SystemExit("error: building Proxark needs Maven and a JDK 17 or later.")
            arguments = "-B -q -Dmaven.test.skip=true -pl driver -am package".split()
            subprocess.run([maven, *arguments], cwd=root, check=True)
        settings = ("jvm.options", "local.conf", "log4j2.properties")
        for file in (jar, *(root / "conf" / name for name in settings)):
            build_data["force_include"][str(file)] = f"proxark/java/{file.name}"
