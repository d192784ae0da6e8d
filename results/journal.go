package results

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
)

// The journal is a sequence of frames, only ever appended to:
//
//	"ECOJ", the batch's length (4 bytes), the series interval (8),
//	CRC-32C of those 16 bytes (4), the batch
//
// A reader skips damage by looking for the next sound header.
const (
	frameMagic  = "ECOJ"
	frameHeader = 20
)

// A frame locates a batch in the journal.
type frame struct {
	offset int64
	size   int
	// timesEach is about how many rows of series a recorded replicate has.
	timesEach int
}

type journal struct {
	file *os.File
	end  int64 // of the last sound frame
}

// createJournal opens the journal for writing, making it if need be.
func createJournal(path string) (*journal, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, writeError(path, err)
	}
	if err := cmp.Or(syncDir(filepath.Dir(path)), syncDir(filepath.Dir(filepath.Dir(path)))); err != nil {
		return nil, errors.Join(writeError(path, err), f.Close())
	}
	return &journal{file: f}, nil
}

// replay passes each frame with a sound header to each, which says whether the
// batch inside is sound too.
func (j *journal) replay(each func(f frame, every float64, data []byte) bool) error {
	info, err := j.file.Stat()
	if err != nil {
		return err
	}
	var data []byte
	for at, size := int64(0), info.Size(); at+frameHeader <= size; {
		var h [frameHeader]byte
		if _, err := j.file.ReadAt(h[:], at); err != nil {
			return ignoreEOF(err)
		}
		f := frame{offset: at + frameHeader, size: int(binary.LittleEndian.Uint32(h[4:]))}
		sound := string(h[:4]) == frameMagic && f.offset+int64(f.size) <= size &&
			binary.LittleEndian.Uint32(h[16:]) == crc32.Checksum(h[:16], castagnoli)
		if sound {
			if data, err = j.read(f, data); err != nil {
				return ignoreEOF(err)
			}
			sound = each(f, math.Float64frombits(binary.LittleEndian.Uint64(h[8:])), data)
		}
		if sound {
			at = f.offset + int64(f.size)
			j.end = at
		} else if at, err = j.findMagic(at + 1); err != nil {
			return ignoreEOF(err)
		}
	}
	return nil
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (j *journal) findMagic(from int64) (int64, error) {
	buf := make([]byte, 64<<10)
	for {
		n, err := j.file.ReadAt(buf, from)
		if i := bytes.Index(buf[:n], []byte(frameMagic)); i >= 0 {
			return from + int64(i), nil
		}
		if err != nil {
			return 0, err
		}
		from += int64(n - len(frameMagic))
	}
}

// read returns a frame's batch, in buf if it fits.
func (j *journal) read(f frame, buf []byte) ([]byte, error) {
	buf = resized(buf, f.size)
	_, err := j.file.ReadAt(buf, f.offset)
	return buf, err
}

// cutTail removes whatever follows the last sound frame, and syncs: a killed
// coordinator may have left frames that were written but not yet durable.
func (j *journal) cutTail() error {
	return writeError(j.file.Name(), cmp.Or(j.file.Truncate(j.end), j.file.Sync()))
}

// append writes the batches and syncs them. After an error none of them counts.
func (j *journal) append(batches []*Batch, every float64) ([]frame, error) {
	frames, at := make([]frame, len(batches)), j.end
	var err error
	for i := 0; i < len(batches) && err == nil; i++ {
		h := binary.LittleEndian.AppendUint32([]byte(frameMagic), uint32(len(batches[i].data)))
		h = binary.LittleEndian.AppendUint64(h, math.Float64bits(every))
		h = binary.LittleEndian.AppendUint32(h, crc32.Checksum(h, castagnoli))
		frames[i] = frame{offset: at + frameHeader, size: len(batches[i].data)}
		if _, err = j.file.WriteAt(h, at); err == nil {
			_, err = j.file.WriteAt(batches[i].data, frames[i].offset)
		}
		at = frames[i].offset + int64(frames[i].size)
	}
	if err == nil {
		err = j.file.Sync()
	}
	if err != nil {
		_ = j.file.Truncate(j.end) // A torn tail is harmless; this only returns the space.
		return nil, writeError(j.file.Name(), err)
	}
	j.end = at
	return frames, nil
}
