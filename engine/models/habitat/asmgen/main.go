// Command asmgen writes the vector kernels of package habitat. They repeat
// roundPortable operation for operation, so that all give the same bits.
//
// It is a module of its own, which keeps avo out of the product's dependencies.
// Run it with `go generate` in the parent folder.
package main

import (
	"flag"
	"log"
	"os"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	options := flag.NewFlagSet("asmgen", flag.ExitOnError)
	flags := build.NewFlags(options)
	_ = options.Parse(os.Args[1:]) // It exits on error.

	ctx := build.NewContext()
	constants := map[float64]value{}
	(&emitter{Context: ctx, width: 8, constants: constants}).round("roundAVX512")
	(&emitter{Context: ctx, width: 4, constants: constants}).round("roundAVX2")
	file, err := ctx.Result()
	if err != nil {
		log.Fatal(err)
	}
	file.Includes = append(file.Includes, "go_asm.h") // the offsets of pack's fields
	for _, f := range file.Functions() {
		for _, i := range f.Instructions() {
			if i.Opcode == "VBLENDMPD" {
				// avo 0.6.0 believes that a blend reads its destination, and would
				// reserve that register from the start of the function.
				i.Inputs = i.Operands[:3]
			}
		}
	}
	os.Exit(build.Main(flags.Config(), ctx))
}
