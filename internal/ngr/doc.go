// Package ngr knows the layout of prepared files, which docs/prepared-files.md
// describes, and nothing of the engine. Every release must read every version
// that an earlier one wrote.
package ngr
