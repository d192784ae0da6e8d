package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/ecosweep/ecosweep/internal/diag"
)

func TestEveryEncodingAndLineEnd(t *testing.T) {
	const want = "site,mass\nÖstra “ön”,5 µg\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8, marked":     unicode.UTF8BOM,
		"UTF-16 LE":         unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 BE":         unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16 LE, marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE, marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32 LE, marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32 BE, marked": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); got != want || Legacy(data) != (name == "Windows-1252") {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

func TestReadNamesTheCause(t *testing.T) {
	dir := t.TempDir()
	for name, data := range map[string]string{"long": strings.Repeat("x", 1025), "binary": "\x89PNG\r\n\x1a\n\x00\x00\x00\r", "cut": "\xFF\xFEa\x00b"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"long": "limit of 1 KiB", "binary": "not plain text", "cut": "damaged", "absent": "no such file", ".": "a folder"} {
		_, err := Read(filepath.Join(dir, name), 1024)
		if _, ok := errors.AsType[*diag.Error](err); !ok || !strings.Contains(err.Error(), want) || errors.Is(err, fs.ErrNotExist) != (name == "absent") {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}
