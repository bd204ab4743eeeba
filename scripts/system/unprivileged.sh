#!/bin/bash
# Runs the binaries as a user with no privilege, under the limits that clusters set.
# shellcheck source=scripts/system/lib.bash
source "$(dirname "$0")/lib.bash"
require_root
install_packages jq
build_binaries
chown -R 65534 "$work"

user() { setpriv --reuid 65534 --regid 65534 --clear-groups --no-new-privs "$@"; }

check "topology" user launcher topology --measure
check "generate" user launcher generate kronecker --scale 14 --weighted -o graph.el
check "info" user launcher info graph.el
check "convert" user launcher convert graph.el graph.ngr
check "plan" user launcher plan graph.ngr --sockets 4 --threads 2
source=$(awk '!/^#/ { print $1; exit }' graph.el)
for command in pagerank degree cc spmv cdlp triangles "bfs --source $source" "sssp --source $source"; do
	# shellcheck disable=SC2086
	check "$command" user launcher $command graph.ngr --sockets 2 --threads 1 --verify -o result.tsv
done

check "--timeline" user launcher pagerank graph.ngr --sockets 4 --threads 2 --timeline timeline.json --report report.json
check "every thread has every kind of span" holds timeline.json \
	'[.traceEvents[] | select(.ph == "X")] | group_by(.tid) | length == 8 and all(["broadcast", "combine", "apply", "wait"] - map(.name) == [])'
check "the report has the memory figures" holds report.json '.peak_memory_bytes > 0'
check "trace says what is missing" exits 1 'privilege.*--timeline' user launcher trace -- pagerank graph.ngr

check "no locked memory and few descriptors" user prlimit --memlock=0 --nofile=64 launcher pagerank graph.ngr --sockets 4 --threads 2 --verify
check "a limit on address space" user prlimit --as=$((8 << 30)) launcher pagerank graph.ngr --verify
check "a generous limit on file size" user prlimit --fsize=$((1 << 30)) launcher pagerank graph.ngr --sockets 2 --verify
check "a tight one is named" exits 1 'ulimit -f' user prlimit --fsize=$((64 << 10)) launcher pagerank graph.ngr --sockets 2
