#!/bin/bash
# Kills 200 jobs at seeded moments, allowing each a second to be gone, and runs
# two jobs at once on the same CPUs.
# shellcheck source=scripts/system/lib.bash
source "$(dirname "$0")/lib.bash"
build_binaries

check "200 seeded kills, suspension, closed pipes, shrinking input" \
	go test -C "$root" ./scripts/system/failures -count 1 -kills 200 -limit 1s

launcher generate kronecker --scale 18 -o graph.bin --quiet
launcher generate grid --scale 18 -o grid.bin --quiet

milliseconds() {
	local began=${EPOCHREALTIME/./}
	"$@" >/dev/null || return
	echo $(((${EPOCHREALTIME/./} - began) / 1000))
}

twice_at_once() {
	"$@" &
	"$@" && wait $!
}

# Each job pins a thread to every CPU and believes that it has them to itself.
# Noise only ever adds time, so one good try of five is proof.
share_fairly() {
	local alone together
	for _ in 1 2 3 4 5; do
		alone=$(milliseconds "$@") && together=$(milliseconds twice_at_once "$@") || return
		echo "alone $alone ms, two at once $together ms"
		((together > alone * 5 / 2)) || return 0
	done
	return 1
}

check "two jobs of long rounds take the sum of their times" share_fairly launcher pagerank graph.bin --undirected --iterations 400 --quiet
check "and two of short rounds" share_fairly launcher cc grid.bin --method propagate --mode sync --sockets 2 --threads 1 --quiet
