//go:build deploy && linux

package deploy

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Stand-ins for the official Go and NATS images are made from this machine's
// files, so that the tests need no registry.

// importImage makes an image of the files, at their own paths, and of the
// programs in bin. The label passes to all that is built from it.
func (s shell) importImage(name, label, bin string, files []string, env ...string) {
	root := s.TempDir()
	s.must(os.MkdirAll(filepath.Join(root, "usr/local"), 0o755))
	s.must(os.Mkdir(filepath.Join(root, "tmp"), 0o755))
	s.must(os.CopyFS(filepath.Join(root, "usr/local/bin"), os.DirFS(bin)))
	for _, tool := range []string{"/bin/sh", "/bin/mkdir"} {
		files = append(append(files, tool), regexp.MustCompile(`/\S+`).FindAllString(s.run("ldd", tool), -1)...)
	}
	tar := exec.Command("tar", "--create", "--dereference", "--hard-dereference", "--exclude=testdata", "--exclude=*_test.go", "--files-from=-", "--directory", root, ".")
	tar.Stdin = strings.NewReader(strings.Join(slices.Compact(slices.Sorted(slices.Values(files))), "\n"))
	archive, err := tar.StdoutPipe()
	s.must(err)
	s.must(tar.Start())
	args := []string{"import", "--change", "LABEL " + label}
	for _, variable := range env {
		args = append(args, "--change", "ENV "+variable)
	}
	docker := exec.Command("docker", append(args, "-", name)...)
	docker.Stdin = archive
	if out, err := docker.CombinedOutput(); err != nil {
		s.Fatalf("docker import: %v\n%s", err, out)
	}
	s.must(tar.Wait())
}

// importGoImage holds the toolchain, the modules as a proxy on disk, and the
// compiled packages, which save minutes.
func (s shell) importGoImage(name, label string) {
	s.run("go", "mod", "download")
	root, cache := s.run("go", "env", "GOROOT"), s.run("go", "env", "GOCACHE")
	proxy := filepath.Join(s.run("go", "env", "GOMODCACHE"), "cache", "download")
	var files []string
	for _, part := range []string{"VERSION", "go.env", "bin/go", "lib", "pkg", "src"} {
		files = append(files, filepath.Join(root, part))
	}
	files = append(append(files, s.moduleFiles(proxy)...), s.compiledFiles(cache)...)
	s.importImage(name, label, s.TempDir(), files, "PATH=/bin:"+root+"/bin", "HOME=/tmp", "GOCACHE="+cache, "GOPROXY=file://"+proxy, "GOSUMDB=off", "GOTOOLCHAIN=local")
}

func (s shell) moduleFiles(proxy string) (files []string) {
	sums, err := os.ReadFile("../go.sum")
	s.must(err)
	for line := range strings.Lines(string(sums)) {
		fields := strings.Fields(line)
		version, extensions := fields[1], []string{".zip", ".info"}
		if v, ok := strings.CutSuffix(version, "/go.mod"); ok {
			version, extensions = v, []string{".mod"}
		}
		escaped := regexp.MustCompile(`[A-Z]`).ReplaceAllStringFunc(fields[0]+"/@v/"+version, func(c string) string { return "!" + strings.ToLower(c) })
		for _, extension := range extensions {
			if path := filepath.Join(proxy, escaped+extension); exists(path) {
				files = append(files, path)
			}
		}
	}
	return files
}

// compiledFiles lists the build cache's archives of the commands' packages, and
// the entries that lead to them. If it misses some, the build is only slower.
func (s shell) compiledFiles(cache string) (files []string) {
	wanted := map[string]bool{}
	for _, path := range strings.Fields(s.static().run("go", "list", "-trimpath", "-export", "-deps", "-f", "{{.Export}}", "./cmd/...")) {
		files, wanted[strings.TrimSuffix(filepath.Base(path), "-d")] = append(files, path), true
	}
	entries, _ := filepath.Glob(filepath.Join(cache, "*", "*-a"))
	for _, path := range entries {
		entry, _ := os.ReadFile(path)
		if fields := strings.Fields(string(entry)); len(fields) > 2 && wanted[fields[2]] {
			files = append(files, path)
		}
	}
	return files
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
