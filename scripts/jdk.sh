# Sourced by the launchers: finds a JDK 25 and starts it with the flags that Amphib needs.

is_jdk_25() {
  [ -x "$1/bin/java" ] && [ -r "$1/release" ] || return 1
  local major
  major=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release")
  [ "${major:-0}" -ge 25 ]
}

# Exports JAVA_HOME, or exits with advice.
find_jdk() {
  local home on_path
  on_path=$(readlink -f "$(command -v java)" 2>/dev/null) || on_path=
  for home in "${JAVA_HOME:-}" "${on_path%/bin/java}" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
    if is_jdk_25 "$home"; then
      export JAVA_HOME=$home
      return
    fi
  done
  echo "amphib: needs JDK 25 or newer and found none. Install one from https://adoptium.net," \
    "or set JAVA_HOME to the one you have." >&2
  exit 1
}

run_java() {
  # Under the C locale, or one that is not installed, the JVM cannot read non-ASCII arguments or file names.
  case "$(locale charmap 2>&1)" in *locale:* | ANSI_X3.4* | US-ASCII) export LC_ALL=C.UTF-8 ;; esac
  local terminal=false
  [ ! -t 2 ] || terminal=true
  # JAVA_OPTS is split into words on purpose, but not expanded as a glob.
  set -f
  exec "$JAVA_HOME/bin/java" --add-modules jdk.incubator.vector --enable-native-access=ALL-UNNAMED \
    -Damphib.terminal=$terminal ${JAVA_OPTS:-} "$@"
}
