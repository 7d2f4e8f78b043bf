//go:build !purego && !race

#include "textflag.h"

DATA ascending<>+0(SB)/8, $0x0706050403020100
GLOBL ascending<>(SB), RODATA|NOPTR, $8

// SPREAD sets every 64-bit lane of y, whose lower half is x, to a constant.
#define SPREAD(constant, x, y) \
	MOVQ         constant, AX \
	VMOVQ        AX, x        \
	VPBROADCASTQ x, y

// LANES sets all bits in the first min(CX, 8) 32-bit lanes of Y15. Y14 must hold 0 to 7.
#define LANES \
	VMOVD        CX, X15  \
	VPBROADCASTD X15, Y15 \
	VPCMPGTD     Y14, Y15, Y15

// FOREIGN puts the labels (at R9) of the next eight neighbours (at SI) into Y2, and
// marks in Y3 those that differ from Y0.
#define FOREIGN \
	LANES                         \
	VPMASKMOVD (SI), Y15, Y1      \
	VMOVDQA    Y15, Y3            \
	VMOVDQA    Y0, Y2             \
	VPGATHERDD Y3, (R9)(Y1*4), Y2 \
	VPCMPEQD   Y0, Y2, Y3         \
	VPANDN     Y15, Y3, Y3

// PACKING sets Y1 to the permutation that brings the lanes marked in y to the front,
// and AX to their number. DX must point to setBits.
#define PACKING(y) \
	VMOVMSKPS y, AX          \
	VPMOVZXBD (DX)(AX*8), Y1 \
	POPCNTL   AX, AX

// FOLD combines the four 64-bit lanes of y by op, and leaves the result in all.
#define FOLD(op, y) \
	VPERMQ  $0x4e, y, Y15 \
	op      Y15, y, y     \
	VPSHUFD $0x4e, y, Y15 \
	op      Y15, y, y

TEXT ·Sift(SB), NOSPLIT, $0-88
	MOVQ         row_base+0(FP), SI
	MOVQ         row_len+8(FP), CX
	MOVQ         counts+24(FP), R8
	MOVQ         labels+32(FP), R9
	MOVL         own+40(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVQ         kept+48(FP), R10
	MOVQ         weights+56(FP), R11
	LEAQ         ·setBits(SB), DX
	VPMOVZXBD    ascending<>(SB), Y14
	XORL         BX, BX               // labels kept
	TESTQ        R8, R8
	JNZ          counted
	SPREAD($1, X4, Y4)

eightOnes:
	FOREIGN
	PACKING(Y3)
	VPERMD  Y2, Y1, Y2
	VMOVDQU Y2, (R10)(BX*4)
	VMOVDQU Y4, (R11)(BX*8)
	VMOVDQU Y4, 32(R11)(BX*8)
	ADDQ    AX, BX
	ADDQ    $32, SI
	SUBQ    $8, CX
	JGT     eightOnes

	MOVQ row_len+8(FP), AX
	MOVQ BX, DI
	JMP  done

counted:
	VPXOR Y4, Y4, Y4 // sums all counts
	VPXOR Y5, Y5, Y5 // sums the foreign ones

eight:
	FOREIGN
	PACKING(Y3)
	VPERMD       Y2, Y1, Y2
	VMOVDQU      Y2, (R10)(BX*4)
	VPMASKMOVD   (R8), Y15, Y6
	VPADDD       Y6, Y4, Y4
	VPAND        Y3, Y6, Y6
	VPADDD       Y6, Y5, Y5
	VPERMD       Y6, Y1, Y6
	VEXTRACTI128 $1, Y6, X7
	VPMOVZXDQ    X6, Y6
	VPMOVZXDQ    X7, Y7
	VMOVDQU      Y6, (R11)(BX*8)
	VMOVDQU      Y7, 32(R11)(BX*8)
	ADDQ         AX, BX
	ADDQ         $32, SI
	ADDQ         $32, R8
	SUBQ         $8, CX
	JGT          eight

	// Pair the two sums in each 64-bit lane, and add them up together.
	VPUNPCKLDQ Y5, Y4, Y1
	VPUNPCKHDQ Y5, Y4, Y2
	VPADDD     Y2, Y1, Y1
	FOLD(VPADDD, Y1)
	VMOVQ      X1, DI
	MOVL       DI, AX
	SHRQ       $32, DI

done:
	MOVQ BX, count+64(FP)
	MOVQ AX, all+72(FP)
	MOVQ DI, foreign+80(FP)
	VZEROUPPER
	RET

// FIX turns the four reals at offset into integers, adds them to the sums, and keeps the foreign
// ones. The lanes are in half of Y15, and the foreign ones in half of Y3. A whole number below 2^52
// is the low bits of its sum with 2^52.
#define FIX(offset, half) \
	VEXTRACTI128 $half, Y15, X7     \
	VPMOVSXDQ    X7, Y7             \
	VMASKMOVPD   offset(R8), Y7, Y6 \
	VMINPD       Y12, Y6, Y6        \
	VMULPD       Y10, Y6, Y6        \
	VMULPD       Y11, Y6, Y6        \
	VMAXPD       Y13, Y6, Y6        \
	VADDPD       Y13, Y6, Y6        \
	VROUNDPD     $3, Y6, Y6         \
	VADDPD       Y9, Y6, Y6         \
	VPSUBQ       Y9, Y6, Y6         \
	VPAND        Y7, Y6, Y6         \
	VPADDQ       Y6, Y4, Y4         \
	VEXTRACTI128 $half, Y3, X7      \
	VPMOVSXDQ    X7, Y7             \
	VPAND        Y7, Y6, Y6         \
	VPADDQ       Y6, Y5, Y5         \
	PACKING(Y7)                     \
	VPERMD       Y6, Y1, Y6         \
	VMOVDQU      Y6, (R11)          \
	LEAQ         (R11)(AX*4), R11

TEXT ·SiftReals(SB), NOSPLIT, $0-96
	MOVQ         row_base+0(FP), SI
	MOVQ         row_len+8(FP), CX
	MOVQ         reals+24(FP), R8
	MOVQ         scale+32(FP), AX
	VBROADCASTSD (AX), Y10
	VBROADCASTSD 8(AX), Y11
	VBROADCASTSD 16(AX), Y12
	SPREAD($0x3fe0000000000000, X13, Y13) // a half
	SPREAD($0x4330000000000000, X9, Y9)   // 2^52
	MOVQ         labels+40(FP), R9
	MOVL         own+48(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVQ         kept+56(FP), R10
	MOVQ         weights+64(FP), R11
	LEAQ         ·setBits(SB), DX
	VPMOVZXBD    ascending<>(SB), Y14
	VPXOR        Y4, Y4, Y4               // sums all weights
	VPXOR        Y5, Y5, Y5               // sums the foreign ones
	XORL         BX, BX                   // labels kept

eight:
	FOREIGN
	PACKING(Y3)
	VPERMD  Y2, Y1, Y2
	VMOVDQU Y2, (R10)(BX*4)
	ADDQ    AX, BX
	FIX(0, 0)
	FIX(32, 1)
	ADDQ    $32, SI
	ADDQ    $64, R8
	SUBQ    $8, CX
	JGT     eight

	FOLD(VPADDQ, Y4)
	FOLD(VPADDQ, Y5)
	MOVQ  BX, count+72(FP)
	VMOVQ X4, AX
	MOVQ  AX, all+80(FP)
	VMOVQ X5, AX
	MOVQ  AX, foreign+88(FP)
	VZEROUPPER
	RET

TEXT ·Outside(SB), NOSPLIT, $0-48
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	MOVL         from+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVL         width+28(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	MOVQ         kept+32(FP), DI
	LEAQ         ·setBits(SB), DX
	VPMOVZXBD    ascending<>(SB), Y14
	XORL         BX, BX

eight:
	LANES
	VPMASKMOVD (SI), Y15, Y2
	VPSUBD     Y0, Y2, Y3
	VPMAXUD    Y4, Y3, Y5
	VPCMPEQD   Y5, Y3, Y3    // not less
	VPAND      Y15, Y3, Y3
	PACKING(Y3)
	VPERMD     Y2, Y1, Y2
	VMOVDQU    Y2, (DI)(BX*4)
	ADDQ       AX, BX
	ADDQ       $32, SI
	SUBQ       $8, CX
	JGT        eight

	MOVQ BX, count+40(FP)
	VZEROUPPER
	RET
