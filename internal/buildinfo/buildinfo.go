// Package buildinfo says which release of ecosweep a program was built from.
package buildinfo

import "runtime/debug"

const module = "github.com/ecosweep/ecosweep"

// stamped is set by release builds with -ldflags -X.
var stamped string

// Version returns the release, such as v1.2.0, or "devel" if it is unknown. In
// a user's own program it is the version of the ecosweep module.
func Version() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Replace == nil && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
