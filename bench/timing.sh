# What the benchmarks share. MATINEE names another launcher, and ROUNDS how often each command runs.

matinee=${MATINEE:-../matinee}
output=$(mktemp)
trap 'rm -f "$output" "$output.time" "$output.err"' EXIT
"$matinee" --version >&2

# Runs a command several times. Leaves its output in $output, and the median run in $seconds and $megabytes.
measure() {
  local rounds=${ROUNDS:-3} kilobytes
  rm -f "$output.time"
  for ((round = 0; round < rounds; round++)); do
    /usr/bin/time --append --output "$output.time" --format '%e %M' "$@" >"$output" 2>"$output.err" ||
      { cat "$output.err" >&2; exit 1; }
  done
  read -r seconds kilobytes < <(sort -n "$output.time" | sed -n "$(((rounds + 1) / 2))p")
  megabytes=$((kilobytes * 1024 / 1000000))
}

# The first number of this name in the JSON of the last command.
field() {
  sed -n "s/^ *\"$1\": \([0-9.]*\).*/\1/p" "$output" | head -1
}

ratio() {
  awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f", a / b }'
}
