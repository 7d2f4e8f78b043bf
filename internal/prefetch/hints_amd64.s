//go:build !purego

#include "textflag.h"

// A prefetch never faults, so only real loads need their bounds checked.
// In each loop DI is the array, DX its element size, SI the indices, CX their
// number and BX the position among them.

TEXT ·at(SB), NOSPLIT, $0-40
	MOVQ array+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ indices_base+16(FP), SI
	MOVQ indices_len+24(FP), CX
	XORL BX, BX
	JMP  test

next:
	MOVL       (SI)(BX*4), AX
	INCQ       BX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)

test:
	CMPQ BX, CX
	JLT  next
	RET

TEXT ·toWrite(SB), NOSPLIT, $0-40
	MOVQ array+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ indices_base+16(FP), SI
	MOVQ indices_len+24(FP), CX
	XORL BX, BX
	JMP  test

next:
	MOVL  (SI)(BX*4), AX
	INCQ  BX
	IMULQ DX, AX
	LONG  $0x070c0d0f // PREFETCHW (DI)(AX*1), which the assembler lacks

test:
	CMPQ BX, CX
	JLT  next
	RET

TEXT ·through(SB), NOSPLIT, $0-64
	MOVQ array+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ labels_base+16(FP), R8
	MOVQ labels_len+24(FP), R9
	MOVQ indices_base+40(FP), SI
	MOVQ indices_len+48(FP), CX
	XORL BX, BX
	JMP  test

next:
	MOVL       (SI)(BX*4), AX
	INCQ       BX
	CMPQ       AX, R9
	JCC        test
	MOVL       (R8)(AX*4), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)

test:
	CMPQ BX, CX
	JLT  next
	RET

TEXT ·rows(SB), NOSPLIT, $0-64
	MOVQ array+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ offsets_base+16(FP), R8
	MOVQ offsets_len+24(FP), R9
	MOVQ vertices_base+40(FP), SI
	MOVQ vertices_len+48(FP), CX
	XORL BX, BX
	DECQ R9
	JGT  test
	RET

next:
	MOVL       (SI)(BX*4), AX
	INCQ       BX
	CMPQ       AX, R9
	JCC        test
	MOVQ       8(R8)(AX*8), R10 // the row's end
	MOVQ       (R8)(AX*8), AX
	IMULQ      DX, AX
	IMULQ      DX, R10
	LEAQ       512(AX), R11
	CMPQ       R11, R10
	CMOVQLT    R11, R10
	PREFETCHT0 (DI)(AX*1)

line:
	ADDQ       $64, AX
	PREFETCHT0 -1(DI)(AX*1)
	CMPQ       AX, R10
	JLT        line

test:
	CMPQ BX, CX
	JLT  next
	RET

TEXT ·all(SB), NOSPLIT, $0-16
	MOVQ array+0(FP), DI
	MOVQ bytes+8(FP), CX

next:
	PREFETCHT0 (DI)
	ADDQ       $64, DI
	SUBQ       $64, CX
	JGT        next
	RET
