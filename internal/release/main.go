// Command release builds the archives of a release, with their checksums:
//
//	go run ./internal/release [-out dist] [-platforms linux/amd64,…] VERSION
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const module = "github.com/ecosweep/ecosweep"

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

type release struct {
	version, out string
	platforms    []string
	// env is added to the environment of the go command.
	env []string
}

func main() {
	// These settings make the programs static, portable and the same from any folder.
	r := release{env: []string{"CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-trimpath"}}
	flag.StringVar(&r.out, "out", "dist", "the `folder` for the archives")
	chosen := flag.String("platforms", strings.Join(platforms, ","), "the platforms to build for")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/release [flags] VERSION")
		flag.PrintDefaults()
		os.Exit(2)
	}
	r.version, r.platforms = flag.Arg(0), strings.Split(*chosen, ",")
	if err := r.build(); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func (r release) check() error {
	if !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`).MatchString(r.version) {
		return fmt.Errorf("%q is not a version; give one such as v1.2.0 or v1.2.0-rc.1", r.version)
	}
	for _, platform := range r.platforms {
		if !slices.Contains(platforms, platform) {
			return fmt.Errorf("there is no platform %q; choose among %s", platform, strings.Join(platforms, ", "))
		}
	}
	return nil
}

func (r release) build() error {
	if err := r.check(); err != nil {
		return err
	}
	root, err := r.goCommand(nil, "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(r.out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, platform := range r.platforms {
		name, data, err := r.archive(root, platform)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		if err := os.WriteFile(filepath.Join(r.out, name), data, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(r.out, name))
	}
	return os.WriteFile(filepath.Join(r.out, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

// archive builds the commands for one platform, and packs them with the manual.
func (r release) archive(root, platform string) (name string, data []byte, err error) {
	system, arch, _ := strings.Cut(platform, "/")
	target := []string{"GOOS=" + system, "GOARCH=" + arch}
	bin, err := os.MkdirTemp("", "ecosweep-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(bin)
	stamp := "-ldflags=-s -w -X " + module + "/internal/buildinfo.stamped=" + r.version
	if _, err := r.goCommand(target, "build", stamp, "-o", bin+string(filepath.Separator), module+"/cmd/..."); err != nil {
		return "", nil, err
	}
	name = fmt.Sprintf("ecosweep_%s_%s_%s", strings.TrimPrefix(r.version, "v"), system, arch)
	p := &parcel{folder: name, time: commitTime(root)}
	if err := p.addTree(bin, ".", 0o755); err != nil {
		return "", nil, err
	}
	for _, part := range []string{"README.md", "LICENSE", "docs", "examples", "schema"} {
		if err := p.addTree(root, part, 0o644); err != nil {
			return "", nil, err
		}
	}
	notices, err := r.licences(target)
	if err != nil {
		return "", nil, err
	}
	p.files = append(p.files, file{"THIRD-PARTY.txt", 0o644, notices})
	var packed bytes.Buffer
	if system == "windows" {
		name, err = name+".zip", p.writeZip(&packed)
	} else {
		name, err = name+".tar.gz", p.writeTar(&packed)
	}
	return name, packed.Bytes(), err
}

// licences gathers the licences and notices of Go and of the modules linked in.
func (r release) licences(target []string) ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{else}}{{if .Root}}Go\t{{.Root}}{{end}}{{end}}"
	listing, err := r.goCommand(target, "list", "-deps", "-f", format, module+"/cmd/...")
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	isLicence := regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listing, "\n"))) {
		path, dir, _ := strings.Cut(line, "\t")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.IsDir() || !isLicence.MatchString(e.Name()) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, e.Name()))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&text, "===== %s: %s =====\n\n%s\n", path, e.Name(), data)
		}
	}
	return text.Bytes(), nil
}

func (r release) goCommand(env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = slices.Concat(os.Environ(), r.env, env), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}

// commitTime dates the archives' files, so that one commit gives the same bytes
// each time. Outside a repository it returns the present.
func commitTime(root string) time.Time {
	out, _ := exec.Command("git", "-C", root, "log", "-1", "--format=%ct").Output()
	if seconds, err := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64); err == nil {
		return time.Unix(seconds, 0).UTC()
	}
	return time.Now().Truncate(time.Second)
}
