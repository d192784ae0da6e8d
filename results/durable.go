package results

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// A Checksum identifies a table's bytes.
type Checksum struct {
	Bytes  int64  `json:"bytes"`
	CRC32C uint32 `json:"crc32c"`
}

func (c *Checksum) add(p []byte) {
	c.Bytes, c.CRC32C = c.Bytes+int64(len(p)), crc32.Update(c.CRC32C, castagnoli, p)
}

// verify checks the file at path against c.
func (c Checksum) verify(path string) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is missing", path)
	} else if err != nil {
		return err
	}
	defer f.Close()
	var found Checksum
	for buf := make([]byte, 256<<10); err == nil; {
		var n int
		n, err = f.Read(buf)
		found.add(buf[:n])
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if found != c {
		return fmt.Errorf("%s is damaged, or was changed by another program", path)
	}
	return nil
}

// A staged file is written aside, and appears under its name only when whole.
// It keeps its first error for flush and commit to return.
type staged struct {
	path string // where it will appear
	file *os.File
	out  *bufio.Writer
	sum  Checksum
}

const stagedSuffix = ".ecosweep-tmp"

func stage(path string) (*staged, error) {
	f, err := os.Create(path + stagedSuffix)
	if err != nil {
		return nil, writeError(path, err)
	}
	return &staged{path: path, file: f, out: bufio.NewWriterSize(f, 64<<10)}, nil
}

func (s *staged) Write(p []byte) (int, error) {
	s.sum.add(p)
	return s.out.Write(p)
}

// aside is where the file can be read after Flush and before commit.
func (s *staged) aside() string { return s.file.Name() }

func (s *staged) flush() error { return writeError(s.path, s.out.Flush()) }

// commit syncs the file and renames it into place.
func (s *staged) commit() error {
	err := cmp.Or(s.out.Flush(), s.file.Sync(), s.file.Close())
	if err == nil {
		err = rename(s.aside(), s.path)
	}
	if err == nil {
		err = syncDir(filepath.Dir(s.path))
	}
	return writeError(s.path, err)
}

// discard removes the file unless it was committed.
func (s *staged) discard() {
	_ = s.file.Close()
	_ = os.Remove(s.aside())
}

// WriteFile replaces the file at path so that a crash leaves the old contents
// or the new, whole.
func WriteFile(path string, write func(io.Writer) error) error {
	s, err := stage(path)
	if err != nil {
		return err
	}
	defer s.discard()
	if err := write(s); err != nil {
		return cmp.Or(s.flush(), err)
	}
	return s.commit()
}

// rename waits a little on Windows, where any reader of the target is in the way.
func rename(from, to string) error {
	err := os.Rename(from, to)
	for tries := 0; err != nil && runtime.GOOS == "windows"; tries++ {
		if tries == 50 {
			return errors.Join(errInUse, err)
		}
		time.Sleep(100 * time.Millisecond)
		err = os.Rename(from, to)
	}
	return err
}

var errInUse = errors.New("another program has the file open")

func syncDir(dir string) error {
	if runtime.GOOS == "windows" { // It cannot sync a folder.
		return nil
	}
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	if err := d.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// writeError adds the fix to a failure to write path.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, errInUse) {
		return fmt.Errorf("cannot write %s: %w; close it, and run the same command again", path, errInUse)
	}
	if pe := (*fs.PathError)(nil); errors.As(err, &pe) {
		err = pe.Err
	}
	fix := "choose a folder that you can write to with --out"
	full := []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}
	if runtime.GOOS == "windows" {
		full = []syscall.Errno{39, 112} // ERROR_HANDLE_DISK_FULL, ERROR_DISK_FULL
	}
	for _, errno := range full {
		if errors.Is(err, errno) {
			fix = "free some space and run the same command again"
		}
	}
	return fmt.Errorf("cannot write %s: %w; %s", path, err, fix)
}
