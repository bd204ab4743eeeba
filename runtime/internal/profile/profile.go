package profile

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
)

// Start profiles this process until stop, which writes worker-N.cpu.pprof and
// worker-N.allocs.pprof in the folder. Without a folder both do nothing.
func Start(folder string, worker int) (stop func() error, err error) {
	if folder == "" {
		return func() error { return nil }, nil
	}
	var cpu, allocs bytes.Buffer
	if err := pprof.StartCPUProfile(&cpu); err != nil {
		return nil, fmt.Errorf("--profile: %w", err)
	}
	save := func(kind string, data *bytes.Buffer) error {
		return os.WriteFile(filepath.Join(folder, fmt.Sprintf("worker-%d.%s.pprof", worker, kind)), data.Bytes(), 0o666)
	}
	return func() error {
		pprof.StopCPUProfile()
		if err := cmp.Or(pprof.Lookup("allocs").WriteTo(&allocs, 0), save("cpu", &cpu), save("allocs", &allocs)); err != nil {
			return fmt.Errorf("--profile: %w", err)
		}
		return nil
	}, nil
}
