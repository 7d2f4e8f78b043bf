//go:build !purego && !race

#include "textflag.h"

// An aligned move is atomic on amd64.
TEXT ·Store(SB), NOSPLIT, $0-12
	MOVQ word+0(FP), AX
	MOVL value+8(FP), BX
	MOVL BX, (AX)
	RET
