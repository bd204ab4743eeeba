#!/bin/bash
# Kills 200 jobs at seeded moments, allowing each a second to be gone.
# shellcheck source=scripts/system/lib.bash
source "$(dirname "$0")/lib.bash"

check "200 seeded kills, suspension, closed pipes, shrinking input" \
	go test -C "$root" ./scripts/system/failures -count 1 -kills 200 -limit 1s
