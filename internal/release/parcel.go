package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"time"
)

// A parcel is the contents of an archive, all in one folder.
type parcel struct {
	folder string
	time   time.Time
	files  []file
}

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// addTree adds the file or folder at name under root, if there is one. It leaves
// out Go's tests and what editors and interpreters leave behind.
func (p *parcel) addTree(root, name string, mode fs.FileMode) error {
	tree := os.DirFS(root)
	err := fs.WalkDir(tree, name, func(at string, e fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		unwanted := at != name && (strings.HasPrefix(e.Name(), ".") || e.Name() == "__pycache__" || e.Name() == "runs" || strings.HasSuffix(at, "_test.go"))
		if e.IsDir() && unwanted {
			return fs.SkipDir
		} else if e.IsDir() || unwanted {
			return nil
		}
		data, err := fs.ReadFile(tree, at)
		p.files = append(p.files, file{at, mode, data})
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (p *parcel) writeTar(w io.Writer) error {
	compressed := gzip.NewWriter(w)
	out := tar.NewWriter(compressed)
	for _, f := range p.files {
		header := &tar.Header{Name: path.Join(p.folder, f.name), Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: p.time}
		if err := out.WriteHeader(header); err != nil {
			return err
		}
		if _, err := out.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(out.Close(), compressed.Close())
}

func (p *parcel) writeZip(w io.Writer) error {
	out := zip.NewWriter(w)
	for _, f := range p.files {
		header := &zip.FileHeader{Name: path.Join(p.folder, f.name), Method: zip.Deflate, Modified: p.time}
		header.SetMode(f.mode)
		entry, err := out.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return out.Close()
}
