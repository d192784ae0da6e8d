#include "textflag.h"

// func run(code *byte, from, to *slot, size, stride int)
TEXT ·run(SB), NOSPLIT, $8-40
	MOVQ code+0(FP), AX
	MOVQ from+8(FP), SI
	MOVQ to+16(FP), DI
	MOVQ size+24(FP), CX
	MOVQ stride+32(FP), DX

next:
	CALL AX
	ADDQ DX, SI
	ADDQ DX, DI
	SUBQ DX, CX
	JGT  next
	VZEROUPPER
	RET
