# Shared by the scripts in this folder: builds with Maven and starts Java on embedded Spark 4.
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
spark_jars=$root/runtime/spark-4/target/jars
class_archive=$root/runtime/spark-4/target/classes.jsa
java_options=("@$root/conf/jvm.options" -XX:MaxRAMPercentage=60 -XX:+UseParallelGC
  "-Dlog4j2.configurationFile=$root/conf/log4j2.properties" "-Dproxark.conf=$root/conf/local.conf")
# Tasks fill the cores already.
export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}

fail() {
  echo "error: $1" >&2
  exit 1
}

# is_stale JAR SOURCE...: whether the jar is missing, or older than a source or a POM.
is_stale() {
  local jar=$1
  shift
  [ ! -f "$root/$jar" ] || [ ! -d "$spark_jars" ] ||
    [ -n "$(cd "$root" && find "$@" pom.xml ./*/pom.xml runtime/*/pom.xml -type f -newer "$jar" | head -n 1)" ]
}

is_archived() {
  [ "$class_archive" -nt "$spark_jars" ] && [ "$class_archive" -nt "$root/driver/target/proxark.jar" ]
}

# build_if_stale JAR MODULE SOURCE...
build_if_stale() {
  local jar=$1 module=$2 lock=$root/target/build.lock log=$root/target/build.log
  shift 2
  is_stale "$jar" "$@" || [ -d "$lock" ] || ! is_archived || return 0
  mkdir -p "$root/target"
  # One build at a time; the lock of a process that is gone is taken over.
  until mkdir "$lock" 2>/dev/null; do
    sleep 1
    kill -0 "$(cat "$lock/pid" 2>/dev/null)" 2>/dev/null || rm -rf "$lock"
  done
  echo $$ >"$lock/pid"
  if is_stale "$jar" "$@"; then
    command -v mvn >/dev/null || fail "Maven is needed to build Proxark. Install it, and a JDK 17 or later."
    echo "Building Proxark. The first build also fetches Spark, and takes a minute or two." >&2
    if ! (cd "$root" && mvn -B -Dmaven.test.skip=true -pl "$module,runtime/spark-4" -am package) >"$log" 2>&1 </dev/null; then
      rm -rf "$lock" "${root:?}/$jar"
      grep -m 10 ERROR "$log" >&2 || true
      fail "the build failed; it needs a JDK 17 or later. See $log"
    fi
    touch "$root/$jar"
  fi
  is_archived || archive_classes >>"$log" 2>&1 </dev/null || touch "$class_archive"
  rm -rf "$lock"
}

# Saves the classes that a small fit loads, which halves Java's start-up.
# Java ignores an archive that it cannot use.
archive_classes() {
  local list=$class_archive.list out=$class_archive.out classpath="$spark_jars/*:$root/driver/target/proxark.jar"
  "$java" "${java_options[@]}" "-XX:DumpLoadedClassList=$list" -cp "$classpath" \
    io.proxark.internal.cli.Main fit --data "file:$root/datasets/diabetes.csv" --lambda 1 --engine spark --out "file:$out" --overwrite &&
    "$java" -Xshare:dump "-XX:SharedClassListFile=$list" "-XX:SharedArchiveFile=$class_archive" -cp "$classpath" >/dev/null
}

# launch CLASSPATH CLASS ARGUMENT...
launch() {
  local classpath=$1
  shift
  command -v "$java" >/dev/null || fail "Java is missing. Install a JDK 17 or later, or set JAVA_HOME."
  # shellcheck disable=SC2086 # PROXARK_JAVA_OPTS holds several words.
  exec "$java" "${java_options[@]}" "-XX:SharedArchiveFile=$class_archive" -Xlog:disable ${PROXARK_JAVA_OPTS:-} \
    -cp "$spark_jars/*:$classpath${HADOOP_CONF_DIR:+:$HADOOP_CONF_DIR}" "$@"
}
