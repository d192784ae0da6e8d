#include "textflag.h"

// func run(code *byte, from, to *slot, size, stride int)
TEXT ·run(SB), NOSPLIT, $16-40
	MOVD code+0(FP), R3
	MOVD from+8(FP), R0
	MOVD to+16(FP), R1
	MOVD size+24(FP), R4
	MOVD stride+32(FP), R5

next:
	CALL (R3)
	ADD  R5, R0
	ADD  R5, R1
	SUBS R5, R4
	BGT  next
	RET
