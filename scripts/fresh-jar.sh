# Sourced by the launchers of a checkout, with $root set.

is_fresh() {
  local jar=$1 module
  shift
  [ -f "$jar" ] && [ ! "$root/pom.xml" -nt "$jar" ] || return 1
  for module in "$@"; do
    [ -z "$(find "$root/$module/pom.xml" "$root/$module/src/main" -newer "$jar" -print -quit)" ] || return 1
  done
}

# fresh_jar JAR MODULE...: builds the last module if JAR is missing or older than the sources of any.
fresh_jar() {
  is_fresh "$@" && return
  (
    # Two launchers started together must not run Maven over each other.
    if command -v flock >/dev/null; then
      exec 9<"$root/pom.xml"
      flock 9
    fi
    is_fresh "$@" && exit
    echo "amphib: compiling, as the jars are missing or older than the sources" >&2
    if ! log=$("$root/scripts/mvn" -B -q -Dquick -pl "${*: -1}" -am package 2>&1 </dev/null); then
      printf '%s\n' "$log" >&2
      exit 1
    fi
    touch "$1"
  )
}
