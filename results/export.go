package results

import (
	"bufio"
	"errors"
	"io"
	"math"
	"os"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ecosweep/ecosweep/engine"
)

// WriteCSV writes the table as CSV: null is empty, booleans are true and false,
// and numbers read back exactly. Text that a spreadsheet would take for a
// formula gets a leading apostrophe.
func (t *Table) WriteCSV(w io.Writer) error {
	out := bufio.NewWriterSize(w, 256<<10)
	if _, err := out.Write(csvHeader(t.Columns)); err != nil {
		return err
	}
	parts := make([][]byte, workers())
	err := t.Scan(t.names(), func(c *Chunk) error {
		_ = parallel(len(parts), func(_, i int) error {
			parts[i] = appendCSV(parts[i][:0], t.Columns, c, c.Len*i/len(parts), c.Len*(i+1)/len(parts))
			return nil
		})
		for _, part := range parts {
			if _, err := out.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func csvHeader(columns []Column) []byte {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = csvText(c.Name)
	}
	return []byte(strings.Join(names, ",") + "\n")
}

func appendCSV(b []byte, columns []Column, c *Chunk, from, to int) []byte {
	for row := from; row < to; row++ {
		for i, column := range columns {
			if column.Kind == engine.Text {
				b = append(b, csvText(c.Text[i][row])...)
			} else if x := c.Num[i][row]; math.Abs(x) <= math.MaxFloat64 {
				b = column.Kind.Append(b, engine.Value{Num: x})
			}
			b = append(b, ',')
		}
		b[len(b)-1] = '\n'
	}
	return b
}

// csvText spells one field of text.
func csvText(s string) string {
	if start := strings.TrimLeft(s, " "); start != "" && strings.ContainsRune("=+-@\t\r\n", rune(start[0])) {
		s = "'" + s
	}
	if !strings.ContainsAny(s, "\",;\t\r\n") {
		return s
	}
	return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
}

// WriteParquet copies the table's file.
func (t *Table) WriteParquet(w io.Writer) error {
	f, err := os.Open(t.path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(w, f)
	return err
}

// WriteArrow writes the table as an Arrow IPC file, also known as Feather.
func (t *Table) WriteArrow(w io.Writer) (err error) {
	defer recoverTo(&err)
	types := map[engine.Kind]arrow.DataType{
		engine.Real: arrow.PrimitiveTypes.Float64, engine.Integer: arrow.PrimitiveTypes.Int64,
		engine.Bool: arrow.FixedWidthTypes.Boolean, engine.Text: arrow.BinaryTypes.String,
	}
	fields := make([]arrow.Field, len(t.Columns))
	for i, c := range t.Columns {
		if fields[i] = (arrow.Field{Name: c.Name, Type: types[c.Kind], Nullable: true}); c.counter {
			fields[i] = arrow.Field{Name: c.Name, Type: arrow.PrimitiveTypes.Int32}
		}
	}
	schema := arrow.NewSchema(fields, nil)
	out, err := ipc.NewFileWriter(&teller{Writer: w}, ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	record := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	err = t.Scan(t.names(), func(c *Chunk) error {
		for i, field := range record.Fields() {
			appendColumn(field, c.Num[i], c.Text[i])
		}
		return out.Write(record.NewRecord())
	})
	if err != nil {
		return err
	}
	return out.Close()
}

func appendColumn(b array.Builder, num []float64, text []string) {
	b.Reserve(len(num) + len(text))
	for _, s := range text {
		if s == "" {
			b.AppendNull()
		} else {
			b.(*array.StringBuilder).Append(s)
		}
	}
	for _, x := range num {
		if math.IsNaN(x) {
			b.AppendNull()
			continue
		}
		switch b := b.(type) {
		case *array.Float64Builder:
			b.Append(x)
		case *array.Int32Builder:
			b.Append(int32(x))
		case *array.Int64Builder:
			b.Append(int64(x))
		case *array.BooleanBuilder:
			b.Append(x != 0)
		}
	}
}

// A teller lets Arrow's file writer, which seeks only to learn its position,
// write to a pipe.
type teller struct {
	io.Writer
	at int64
}

func (t *teller) Write(p []byte) (int, error) {
	n, err := t.Writer.Write(p)
	t.at += int64(n)
	return n, err
}

func (t *teller) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return t.at, nil
}
