//go:build !purego && !race

#include "textflag.h"
#include "skips_amd64.h"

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

TEXT ·siftAVX2(SB), NOSPLIT, $0-88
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

TEXT ·siftRealsAVX2(SB), NOSPLIT, $0-96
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

// Each 64-bit lane of these is a constant of REAL.
#define FOUR(name, value) \
	DATA name<>+0(SB)/8, value  \
	DATA name<>+8(SB)/8, value  \
	DATA name<>+16(SB)/8, value \
	DATA name<>+24(SB)/8, value \
	GLOBL name<>(SB), RODATA|NOPTR, $32

FOUR(lowBias, $0x4330000000000000)  // 2^52
FOUR(highBias, $0x4530000080000000) // 2^84 + 2^63
FOUR(bothBiases, $0x4530000080100000)

// REAL converts the integers in y to reals. Each half of an integer becomes the low bits
// of a large real, and only the last sum rounds.
#define REAL(y) \
	VPSRLQ   $32, y, Y15                \
	VPXOR    highBias<>(SB), Y15, Y15   \
	VPBLENDD $0xaa, lowBias<>(SB), y, y \
	VSUBPD   bothBiases<>(SB), Y15, Y15 \
	VADDPD   Y15, y, y

// MEET adds the weight of the arc at BX+i to the lanes of Y3 that have its label.
#define MEET(i, sums) \
	VPBROADCASTD (4*i)(SI)(BX*4), Y7 \
	VPBROADCASTQ (8*i)(R8)(BX*8), Y8 \
	VPCMPEQD     Y3, Y7, Y7          \
	VPAND        Y8, Y7, Y7          \
	VPADDQ       Y7, sums, sums

TEXT ·bestAVX2(SB), NOSPLIT, $0-100
	MOVQ         labels_base+0(FP), SI
	MOVQ         labels_len+8(FP), R10
	MOVQ         weights+24(FP), R8
	MOVQ         volumes+32(FP), R9
	VBROADCASTSD total+40(FP), Y10
	VBROADCASTSD price+48(FP), Y11
	VBROADCASTSD stay+56(FP), Y12
	VBROADCASTSD leastReward+64(FP), Y14
	VPBROADCASTQ limit+72(FP), Y9
	MOVL         tieBreak+80(FP), AX
	VMOVD        AX, X13
	VPBROADCASTD X13, Y13
	VPXOR        Y0, Y0, Y0              // each lane's best gain
	VPXOR        Y1, Y1, Y1              // and its tag

	// Fill the last four with the last label, at no weight.
	VMOVDQU      Y0, (R8)(R10*8)
	VPBROADCASTD -4(SI)(R10*4), X2
	VMOVDQU      X2, (SI)(R10*4)
	XORL         CX, CX
	SKIPS(X10, X14)

four:
	VMOVDQU      (SI)(CX*4), X2
	VPMOVZXDQ    X2, Y3
	VPSHUFD      $0xa0, Y3, Y3  // each label in both halves of its lane
	MOVL         (SI)(CX*4), AX
	MOVL         4(SI)(CX*4), BX
	MOVL         8(SI)(CX*4), DX
	MOVL         12(SI)(CX*4), DI
	VMOVQ        (R9)(AX*8), X4
	VPINSRQ      $1, (R9)(BX*8), X4, X4
	VMOVQ        (R9)(DX*8), X5
	VPINSRQ      $1, (R9)(DI*8), X5, X5
	VINSERTI128  $1, X5, Y4, Y4
	VPXOR        Y5, Y5, Y5
	VPXOR        Y6, Y6, Y6
	MOVQ         CX, BX
	ANDQ         R11, BX

meet:
	MEET(0, Y5)
	MEET(1, Y6)
	MEET(2, Y5)
	MEET(3, Y6)
	ADDQ $4, BX
	CMPQ BX, R10
	JLT  meet

	VPADDQ    Y6, Y5, Y5
	REAL(Y5)
	VMULPD    Y10, Y5, Y5
	CMPQ      limit+72(FP), $0
	JEQ       penalise         // which then need not wait for the sums
	VPCMPGTQ  Y9, Y4, Y6       // above the limit
	VCMPPD    $14, Y14, Y5, Y7 // above the least reward
	VPANDN    Y7, Y6, Y6
	VPSUBQ    Y4, Y9, Y7
	VBLENDVPD Y6, Y7, Y4, Y4

penalise:
	REAL(Y4)
	VMULPD    Y11, Y4, Y4
	VSUBPD    Y4, Y5, Y5
	VSUBPD    Y12, Y5, Y5
	VPXOR     Y13, Y3, Y3
	VPSRLQ    $32, Y3, Y3

	// As integers, a gain wins if it is greater, or not less and its tag is lower.
	VPCMPGTQ  Y3, Y1, Y6
	VPADDQ    Y6, Y0, Y6
	VPCMPGTQ  Y6, Y5, Y6
	VBLENDVPD Y6, Y5, Y0, Y0
	VBLENDVPD Y6, Y3, Y1, Y1
	ADDQ      $4, CX
	CMPQ      CX, R10
	JLT       four

	VMOVDQA  Y0, Y2
	FOLD(VMAXPD, Y2)
	VPCMPGTQ Y0, Y2, Y6
	VPOR     Y6, Y1, Y1 // the lanes that lost get the highest tag
	FOLD(VPMINUD, Y1)
	VMOVSD   X2, gain+88(FP)
	VMOVSS   X1, tag+96(FP)
	VZEROUPPER
	RET

TEXT ·outsideAVX2(SB), NOSPLIT, $0-48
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
