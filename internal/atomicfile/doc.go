// Package atomicfile writes files that appear whole or not at all.
//
// Data goes to a temporary file in the destination's folder and takes the
// destination's name on Commit. Where the file system allows, the temporary
// file has no name until then, so even a killed process leaves nothing behind.
// What cannot be replaced (standard output, a device, a FIFO) is written in place.
package atomicfile
