// Package census counts what a built graph holds, for describing it to a person
// and for choosing a file format that can hold it.
package census
