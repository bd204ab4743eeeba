#!/usr/bin/env bash
# What a new user sees: the README's first command and go install on a clean
# copy, a progress bar on a terminal, plain lines in a log, and Ctrl-C.
source "$(dirname "$0")/lib.bash"

mkdir clone
(cd "$root" && git ls-files -z | xargs -0 cp --parents -t "$work/clone")
first=$(sed -n '/^\$ /{s///p;q}' clone/README.md)
check "the README's first command ranks the example" exits 0 Harbour env -C clone bash -c "$first"
GOBIN=$work/bin go install -C clone ./cmd/...
rm -rf clone
PATH=$work/bin:$PATH

launcher generate uniform --scale 14 -o graph.bin >/dev/null
endless='launcher pagerank graph.bin --iterations 1000000000 -o ranks.tsv'

# script gives the job a terminal, and passes Ctrl-C on once the job has drawn on it.
on_terminal() {
	{ eventually grep -qs $'\r.*run' terminal.log; printf '\003'; } | TERM=xterm script -qefc "exec $endless" terminal.log
}
check "a terminal gets a bar, and Ctrl-C ends the job" exits 130 $'\r.*run' on_terminal

in_log() {
	$endless 2>plain.log &
	eventually grep -qs run plain.log
	kill -TERM $!
	wait $!
}
check "SIGTERM ends the job" test "$(in_log || echo $?)" = 143
check "a log gets plain lines" says plain.log '^\[[0-9]+s\] run[[:print:]]*$'
check "an interrupted job leaves no result" test ! -e ranks.tsv

mkfifo unread
check "a pipe with no reader does not hold off a signal" \
	test "$(timeout --preserve-status -k 20 1 launcher generate grid --scale 4 -o unread || echo $?)" = 143
closed_pipe() { launcher generate uniform --scale 20 -o - 2>pipe.log | head -n 1 >/dev/null; }
check "a closed pipe ends it quietly" test "$(closed_pipe || echo $?)$(<pipe.log)" = 141
