package atomicfile

import "path/filepath"

// Expose gives a file that is not InPlace a temporary name, by which processes
// on other machines can open it, and returns that. Commit and Discard take it away.
func (f *File) Expose() (string, error) {
	if f.temporary == "" {
		name := f.temporaryName()
		if err := f.link(name); err != nil {
			return "", err
		}
		f.temporary = name
	}
	return filepath.Abs(f.temporary)
}
