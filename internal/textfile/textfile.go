// Package textfile reads text as editors and spreadsheets save it: with or
// without a byte-order mark, in UTF-8, UTF-16, UTF-32 or Windows-1252 (which
// covers Latin-1), and with any line ends. Start with [Read].
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// Read returns the decoded text of a file of at most limit bytes. Its errors
// are those of [Bytes] and [Decode], placed in the file.
func Read(path string, limit int64) (string, error) {
	data, err := Bytes(path, limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", diag.Errorf(diag.Pos{File: path}, "%v", err)
	}
	return text, nil
}

// Bytes returns the contents of a file or pipe of at most limit bytes. Its
// error is a *diag.Error, which also matches fs.ErrNotExist when that applies.
func Bytes(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, unreadable(path, err)
	}
	if info.IsDir() {
		return nil, diag.Errorf(diag.Pos{File: path}, "this is a folder; name a file in it")
	}
	if info.Size() <= limit {
		data, err := io.ReadAll(io.LimitReader(f, limit+1))
		if err != nil {
			return nil, unreadable(path, err)
		}
		if int64(len(data)) <= limit {
			return data, nil
		}
	}
	return nil, diag.Errorf(diag.Pos{File: path}, "the file is larger than the limit of %s; check that it is the right one, or split it", size(limit))
}

// A readError is a user's mistake that keeps the system's error for errors.Is.
type readError struct{ mistake, cause error }

func (e readError) Error() string   { return e.mistake.Error() }
func (e readError) Unwrap() []error { return []error{e.mistake, e.cause} }

func unreadable(path string, cause error) error {
	message := "there is no such file; check the name and the folder"
	if !errors.Is(cause, fs.ErrNotExist) {
		reason := cause
		if p, ok := errors.AsType[*fs.PathError](cause); ok {
			reason = p.Err
		}
		message = fmt.Sprintf("the file cannot be read (%v); check its name and permissions", reason)
	}
	return readError{diag.Errorf(diag.Pos{File: path}, "%s", message), cause}
}

func size(n int64) string {
	switch {
	case n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n%(1<<10) == 0:
		return fmt.Sprintf("%d KiB", n>>10)
	}
	return fmt.Sprintf("%d bytes", n)
}

// Decode returns data as UTF-8 without a byte-order mark, with "\n" for every
// line end. It refuses what is not text.
func Decode(data []byte) (string, error) {
	if e := wideEncoding(data); e != nil {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return "", errors.New("the file is damaged UTF-16 or UTF-32; save it again as UTF-8")
		}
	}
	data = bytes.TrimSuffix(data, []byte{0x1A}) // DOS marks the end of a file.
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("the file is not plain text; save it as text, in UTF-8")
	}
	text := strings.TrimLeft(toUTF8(data), "\uFEFF")
	if strings.Contains(text, "\r") {
		// The first is what Windows makes of a program's own "\r\n".
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// LegacyNotice is what to tell the user about a [Legacy] file.
const LegacyNotice = "the file is not UTF-8, so its letters are read as Western European (Windows-1252); if they look wrong, save it as UTF-8"

// Legacy reports whether [Decode] has to assume Windows-1252 for some of data,
// which may in truth be in another code page.
func Legacy(data []byte) bool { return wideEncoding(data) == nil && !utf8.Valid(data) }

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, or UTF-16
// by the zeros that pad ASCII. It returns nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	padded := func(side int) bool { return zeros[side] > len(head)/4 && zeros[1-side] <= len(head)/32 }
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xFF\xFE"), padded(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xFE\xFF"), padded(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// toUTF8 reads each byte that is not UTF-8 as Windows-1252, so that a file
// pasted together from both keeps all its letters.
func toUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var b strings.Builder
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if r == utf8.RuneError && n == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		b.WriteRune(r)
		data = data[n:]
	}
	return b.String()
}
