// Package resultfile spells tables of per-vertex results as tsv, csv, jsonl or
// ldbc text. It appends to the caller's buffer and allocates nothing, so many
// threads can each format their own rows.
package resultfile
