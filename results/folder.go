package results

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// resultFiles lists what ecosweep writes beside the manifest and its work.
func resultFiles(dir string) []string {
	paths := []string{filepath.Join(dir, reportFile)}
	for _, name := range tableNames {
		paths = append(paths, tablePath(dir, name))
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// checkOurs refuses a folder where a run would replace another program's file.
func checkOurs(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return diag.Errorf(diag.Pos{File: dir}, "this is a file; give --out a folder")
	}
	_, err := readManifest(dir)
	if exists(filepath.Join(dir, lockFile)) || !errors.Is(err, errNoManifest) && !errors.Is(err, errUnreadable) {
		return nil
	}
	for _, path := range append(resultFiles(dir), filepath.Join(dir, manifestFile), filepath.Join(dir, journalFile)) {
		if exists(path) {
			return diag.Errorf(diag.Pos{File: path}, "this file is not part of a run, and a run here would replace it; move it, or choose another --out")
		}
	}
	return nil
}

// lock makes the folder and keeps other coordinators out of it. The system
// releases the lock however the process ends. It returns nil for a file system
// that has no locks.
func lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, writeError(dir, err)
	}
	l := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	// Wait a little, since `status` holds the lock for an instant.
	ctx, cancel := context.WithTimeout(context.Background(), 500*time.Millisecond)
	defer cancel()
	ok, err := l.TryLockContext(ctx, 20*time.Millisecond)
	switch {
	case ok:
		return l, nil
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		return nil, nil
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("another coordinator is running in %s; wait for it (`coordinator status` shows its progress), stop it, or choose another --out", dir)
	}
	return nil, writeError(dir, err)
}

// locked says whether a coordinator is running in dir. Without locks, a recent
// progress report has to do.
func locked(dir string) bool {
	l := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_RDONLY))
	defer l.Close()
	free, err := l.TryRLock()
	if err == nil && !free {
		return true
	}
	// A lock taken on another machine may not show here.
	p, ok := readProgress(dir)
	host, _ := os.Hostname()
	return ok && (err != nil || p.Host != host) && time.Since(p.Updated) < 30*time.Second
}

// remove deletes the files that exist.
func remove(paths ...string) error {
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return writeError(path, err)
		}
	}
	return nil
}

// removeStaged deletes the half-written files of a killed coordinator.
func removeStaged(dir string) error {
	for _, path := range append(resultFiles(dir), filepath.Join(dir, manifestFile), filepath.Join(dir, progressFile)) {
		if err := remove(path + stagedSuffix); err != nil {
			return err
		}
	}
	return nil
}

// removeWork deletes the journal, and the work folder unless it holds more.
func removeWork(dir string) error {
	progress := filepath.Join(dir, progressFile)
	err := remove(progress, progress+stagedSuffix, filepath.Join(dir, journalFile))
	if info, statErr := os.Lstat(filepath.Join(dir, workFolder)); statErr == nil && info.IsDir() {
		_ = os.Remove(filepath.Join(dir, workFolder))
	}
	return err
}

func fileSize(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
