// Package examples holds, in its folders, programs to copy into a module of your
// own. Its test builds each of them that way.
package examples
