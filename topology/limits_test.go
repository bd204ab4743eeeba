package topology

import (
	"strings"
	"testing"
)

func TestLimits(t *testing.T) {
	const (
		gibibyte = 1 << 30
		unified  = "30 20 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw"
	)
	machine := Limit{60 * gibibyte, "the machine"}
	affinity := Limit{16, "the CPU affinity"}
	for _, c := range []struct {
		name         string
		files, env   map[string]string
		cpus, memory Limit
	}{
		{name: "none", cpus: affinity, memory: machine},
		{name: "v2, set on an ancestor, page cache not counted", files: map[string]string{
			"/proc/self/cgroup": "0::/job/step", "/proc/self/mountinfo": unified,
			"/sys/fs/cgroup/job/step/cpu.max": "max 100000", "/sys/fs/cgroup/job/step/memory.max": "max",
			"/sys/fs/cgroup/job/cpu.max": "350000 100000", "/sys/fs/cgroup/job/memory.max": "1000",
			"/sys/fs/cgroup/job/memory.current": "700", "/sys/fs/cgroup/job/memory.stat": "anon 200\ninactive_file 400\nactive_file 100",
		}, cpus: Limit{3, byCgroup}, memory: Limit{800, byCgroup}},
		{name: "v2 in a container, half a CPU", files: map[string]string{
			"/proc/self/cgroup": "0::/", "/proc/self/mountinfo": unified,
			"/sys/fs/cgroup/cpu.max": "50000 100000", "/sys/fs/cgroup/memory.max": "9000", "/sys/fs/cgroup/memory.high": "5000",
		}, cpus: Limit{1, byCgroup}, memory: Limit{5000, byCgroup}},
		{name: "v1 in a container", files: map[string]string{
			"/proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/docker/a\n3:memory:/docker/a",
			"/proc/self/mountinfo": "1 0 0:1 /docker/a /c\\040g/cpu rw shared:1 - cgroup cgroup rw,cpu,cpuacct\n" +
				"2 0 0:2 /docker/a /c\\040g/memory rw - cgroup cgroup rw,memory",
			"/c g/cpu/cpu.cfs_quota_us": "200000", "/c g/cpu/cpu.cfs_period_us": "100000",
			"/c g/memory/memory.limit_in_bytes": "9223372036854771712", "/c g/memory/memory.usage_in_bytes": "300",
			"/c g/memory/memory.stat": "hierarchical_memory_limit 4000\ntotal_inactive_file 100",
		}, cpus: Limit{2, byCgroup}, memory: Limit{3800, byCgroup}},
		{name: "v1 unlimited", files: map[string]string{
			"/proc/self/cgroup": "4:cpu:/", "/proc/self/mountinfo": "1 0 0:1 / /cpu rw - cgroup cgroup rw,cpu",
			"/cpu/cpu.cfs_quota_us": "-1", "/cpu/cpu.cfs_period_us": "100000",
		}, cpus: affinity, memory: machine},
		{name: "one node's memory", files: map[string]string{"/proc/self/status": "Mems_allowed_list:\t1"},
			cpus: affinity, memory: Limit{8 * gibibyte, "the cpuset's nodes"}},
		{name: "allowed nodes that sysfs does not show", files: map[string]string{"/proc/self/status": "Mems_allowed_list:\t7"},
			cpus: affinity, memory: machine},
		{name: "Slurm by node", env: map[string]string{"SLURM_CPUS_ON_NODE": "6", "SLURM_MEM_PER_NODE": "2048"},
			cpus: Limit{6, bySlurm}, memory: Limit{2 * gibibyte, bySlurm}},
		{name: "Slurm by CPU", env: map[string]string{"SLURM_CPUS_PER_TASK": "4", "SLURM_MEM_PER_CPU": "256"},
			cpus: Limit{4, bySlurm}, memory: Limit{gibibyte, bySlurm}},
		{name: "Slurm without a limit", env: map[string]string{"SLURM_CPUS_PER_TASK": "many", "SLURM_MEM_PER_NODE": "0"},
			cpus: affinity, memory: machine},
	} {
		f := uniform(2, 8)
		f.files, f.env = c.files, c.env
		if m := f.discover(); m.CPULimit != c.cpus || m.Memory != c.memory {
			t.Errorf("%s: got %v and %v, want %v and %v", c.name, m.CPULimit, m.Memory, c.cpus, c.memory)
		}
	}
}

func TestDescription(t *testing.T) {
	f := fake{nodes: []fakeNode{{0, "0-1,4-5", 16, "10 21"}, {1, "", 0, "21 10"}}, smt: 4, files: map[string]string{}}
	for index, cache := range []string{"1 Data 48K", "1 Instruction 32K", "2 Unified 2048K"} {
		dir, words := "/sys/devices/system/cpu/cpu0/cache/index"+string(rune('0'+index)), strings.Fields(cache)
		f.files[dir+"/level"], f.files[dir+"/type"], f.files[dir+"/size"] = words[0], words[1], words[2]
		f.files[dir+"/shared_cpu_list"] = "0,4"
	}
	const want = `node  cores  allowed CPUs  memory    distances
0     2      0-1,4-5       16.0 GiB  10 21
1     0      none          none      21 10

caches:  L1 48 KiB per 2 CPUs, L2 2 MiB per 2 CPUs
CPUs:    4 usable, limited by the CPU affinity
memory:  60.0 GiB available, limited by the machine
`
	if got := f.discover().String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
