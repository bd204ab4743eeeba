#!/bin/bash
# What a job asks of the kernel's memory manager: its peak in sandboxes that take
# no pages back, its number of mappings, and its calls of MADV_COLLAPSE.
# numa.sh has the limits that need a kernel of their own.
# shellcheck source=scripts/system/lib.bash
source "$(dirname "$0")/lib.bash"
install_packages jq strace procps
build_binaries
CGO_ENABLED=0 go build -C "$root" -o "$work/bin/" ./scripts/system/sandbox
launcher generate kronecker --scale 21 -o graph.bin >/dev/null
launcher generate kronecker --scale 16 --weighted -o weighted.bin >/dev/null

# rank NAME [WRAPPER...] leaves NAME.tsv and NAME.json.
rank() {
	"${@:2}" "$work/bin/launcher" pagerank graph.bin --undirected --iterations 2 --sockets 2 --threads 1 --quiet --report "$1.json" -o "$1.tsv" >"$1.log" 2>&1
}

# Only shared memory is collapsed, and cc keeps its lists there.
strace --follow-forks --seccomp-bpf --trace=madvise --const-print-style=raw --output=calls \
	"$work/bin/launcher" cc graph.bin --undirected --sockets 2 --threads 1 --quiet >cc.log 2>&1
# Each call makes every CPU drain its page lists. Advice 0x19 is MADV_COLLAPSE.
collapses_in_batches() {
	awk -F ', ' '$3 ~ /^0x19[) ]/ { calls++; bytes += $2 }
		END { print calls, "calls for", bytes / 2^20, "MiB"; exit !(calls > 0 && bytes / calls > 4 * 2^20) }' calls
}
check "a call of MADV_COLLAPSE covers several huge pages" collapses_in_batches

rank plain
most=1.15
for name in noremove gvisor; do
	rank "$name" sandbox "$name"
	check "$name: the answer is right" same_values plain.tsv "$name.tsv"
	check "$name: the peak is at most $most times the usual" \
		holds "$name.json" ".peak_memory_bytes <= $most * $(jq .peak_memory_bytes plain.json)"
done

# The job reads from a pipe, so it holds still with its edges in memory while its mappings are counted.
mappings_stay_few() {
	local job worker before after
	mkfifo edges
	launcher pagerank edges --format bin-f32w --weighted --iterations 1 --sockets 1 --threads 1 --quiet &
	job=$!
	{
		cat weighted.bin
		worker=$(pgrep -P "$job")
		before=$(wc -l <"/proc/$worker/maps")
		for _ in {1..32}; do cat weighted.bin; done
		after=$(wc -l <"/proc/$worker/maps")
		kill "$job"
	} >edges
	wait "$job" || true
	echo "$before mappings, and $after after 33 million more edges"
	((before > 0 && after > 0 && after - before < 40))
}
check "mappings do not grow with the graph" mappings_stay_few
