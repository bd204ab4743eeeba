#!/bin/bash
# Traces real jobs with eBPF, and holds the counts against the jobs' own reports.
# shellcheck source=scripts/system/lib.bash
source "$(dirname "$0")/lib.bash"
require_root
install_packages jq libxml2-utils
build_binaries

launcher generate kronecker --scale 12 --weighted -o graph.el >/dev/null
source=$(awk '!/^#/ { print $1; exit }' graph.el)

# agrees LAUNCHER ARGUMENT... traces a whole job.
agrees() {
	rm -f trace.json report.json
	"$1" trace --json trace.json --svg trace.svg -- "${@:2}" graph.el --verify --report report.json >summary.txt &&
		matches_report
}

matches_report() {
	holds trace.json '(.bytes | map(add)) == [$report[0].workers[].bytes_sent]' --slurpfile report report.json &&
		holds trace.json '([.bytes[][]] | add) as $all | $all > 0 and $all == ([.phases[].bytes[][]] | add)'
}

check "pagerank at 4x2: the totals are the report's" agrees launcher pagerank --sockets 4 --threads 2 --trials 2
check "both phases of a round have traffic" holds trace.json 'all(.phases.broadcast, .phases.combine; [.messages[][]] | add > 0)'
check "each wait lies in its bucket" holds trace.json \
	'(.waits | length > 0) and all(.waits[]; .seconds * 1e9 >= .count * .from_ns * 0.999 and .seconds * 1e9 <= .count * .to_ns)'
check "the summary has the matrix" says summary.txt '^ *from 3 .*B \([0-9]+\)'
check "the picture is well formed" xmllint --noout trace.svg
check "bfs at 3x1" agrees launcher bfs --source "$source" --mode sync --sockets 3 --threads 1
check "sssp at 2x2" agrees launcher sssp --source "$source" --mode sync --sockets 2 --threads 2
check "one-box exchange" agrees launcher pagerank --exchange one-box --sockets 2 --threads 1
CGO_ENABLED=0 go build -C "$root" -ldflags=-s -o "$work/stripped/" ./cmd/launcher
check "a stripped binary" agrees stripped/launcher pagerank --sockets 2 --threads 1

launcher trace -- pagerank graph.el --iterations 9 -o - >piped.tsv 2>summary.txt
launcher pagerank graph.el --iterations 9 -o expected.tsv >/dev/null
check "results on standard output stay clean" same_values expected.tsv piped.tsv

# The job runs trial after trial while tracers come and go.
launcher pagerank graph.el --sockets 2 --threads 1 --iterations 9 --trials 1000000 --quiet >/dev/null 2>&1 &
job=$!
sees_traffic() { launcher trace --pid $job --duration 300ms --json part.json && holds part.json '.bytes[0][1] > 0 and .bytes[1][0] > 0'; }
check "--pid attaches to a running job" eventually sees_traffic
check "Ctrl-C detaches, with a summary" exits 0 'from 1' timeout --foreground --preserve-status -s INT 2 launcher trace --pid $job
script -qec "launcher trace --pid $job --duration 1s" screen.txt >/dev/null </dev/null
check "a terminal is redrawn" says screen.txt $'\033\\[[0-9]+A'
check "a tracer can be killed" bash -c "timeout --foreground -s KILL 0.5 launcher trace --pid $job; ((\$? == 137))"
check "another job's traffic is not counted" agrees launcher pagerank --sockets 2 --threads 1
check "the job is still running rounds" sees_traffic
kill $job

# Pipes keep this job from starting before the tracer has come, and from ending before it has gone.
mkfifo input.el output.tsv
launcher pagerank input.el --sockets 2 --threads 1 --iterations 9 --quiet -o output.tsv >/dev/null 2>&1 &
launcher trace --pid $! --quiet >/dev/null &
tracer=$!
is_attached() { find /proc/$tracer/fd -lname '*perf_event*' | grep -q .; }
{ eventually is_attached && sleep 0.3 && cat graph.el >input.el; } &
{ read -r first && kill $tracer && wait $tracer && echo "$first" && cat; } <output.tsv >after.tsv
check "a job that was traced and left gives the right answer" same_values expected.tsv after.tsv

sleep 60 &
check "another program lacks the symbols" exits 2 'symbols.*--timeline' launcher trace --pid $!
kill $!
check "a process that does not exist" exits 2 'no running process' launcher trace --pid 2147483647
