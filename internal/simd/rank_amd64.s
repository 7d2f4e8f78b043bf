//go:build !purego && !race

#include "go_asm.h"
#include "textflag.h"

DATA constants<>+0(SB)/8, $0x0706050403020100
DATA constants<>+8(SB)/4, $const_GoldenRatio
DATA constants<>+12(SB)/4, $0x7f800000 // infinity
GLOBL constants<>(SB), RODATA|NOPTR, $16

// COUNT adds 1 to the lanes of Y1 whose label, in Y0, is that of the arc at an offset from DX.
#define COUNT(offset) \
	VPBROADCASTD (Ranking_labels+offset)(DI)(DX*4), Y2 \
	VPCMPEQD     Y0, Y2, Y2                            \
	VPSUBD       Y2, Y1, Y1

// WEIGH is COUNT, but adds the arc's weight.
#define WEIGH(offset) \
	VPBROADCASTD (Ranking_labels+offset)(DI)(DX*4), Y2  \
	VPBROADCASTD (Ranking_weights+offset)(DI)(DX*4), Y3 \
	VPCMPEQD     Y0, Y2, Y2                             \
	VPAND        Y3, Y2, Y2                             \
	VPADDD       Y2, Y1, Y1

TEXT ·Rank(SB), NOSPLIT, $0-64
	MOVQ         r+0(FP), DI
	MOVQ         row+8(FP), SI
	MOVQ         counts+16(FP), R8
	MOVQ         arcs+24(FP), CX
	MOVL         vertex+32(FP), R12
	MOVQ         Ranking_Labels(DI), R9
	MOVQ         Ranking_Volumes(DI), R10
	MOVQ         Ranking_Outer(DI), R11
	MOVQ         Ranking_Flips(DI), R13
	VBROADCASTSS price+40(FP), Y8
	VBROADCASTSS favoured+44(FP), Y9
	VPBROADCASTD constants<>+8(SB), Y10
	VPBROADCASTD constants<>+12(SB), Y11
	VPMOVZXBD    constants<>(SB), Y12
	XORL         BX, BX

	// Read eight arcs at a time. A lane beyond the row gets no label and no weight, and an infinite penalty.
read:
	MOVL         CX, AX
	SUBL         BX, AX
	VMOVD        AX, X7
	VPBROADCASTD X7, Y7
	VPCMPGTD     Y12, Y7, Y7        // the lanes in the row
	VPMASKMOVD   (SI)(BX*4), Y7, Y6 // neighbours
	VMOVDQA      Y7, Y2
	VPCMPEQD     Y0, Y0, Y0
	VPGATHERDD   Y2, (R9)(Y6*4), Y0 // labels
	VPXOR        Y5, Y5, Y5         // volumes that have joined
	TESTQ        R13, R13
	JNZ          overlay

volumes:
	VMOVDQA    Y7, Y2
	VPXOR      Y1, Y1, Y1
	VPGATHERDD Y2, (R10)(Y0*8), Y1
	VMOVDQU    Y0, Ranking_labels(DI)(BX*4)
	VPSRLD     $31, Y7, Y2
	TESTQ      R8, R8
	JZ         weighed
	VPMASKMOVD (R8)(BX*4), Y7, Y2

weighed:
	VMOVDQU      Y2, Ranking_weights(DI)(BX*4)
	TESTQ        R11, R11
	JZ           penalise
	VMOVDQA      Y7, Y2
	VPXOR        Y3, Y3, Y3
	VPGATHERDD   Y2, (R11)(Y6*4), Y3
	VPBROADCASTD (R11)(R12*4), Y2
	VPCMPEQD     Y2, Y3, Y3
	VPAND        Y3, Y7, Y7

penalise:
	VPSUBD    Y9, Y1, Y1
	VPADDD    Y5, Y1, Y1
	VPSRAD    $31, Y1, Y2
	VPXOR     Y2, Y1, Y1
	VCVTDQ2PS Y1, Y1
	VMULPS    Y8, Y1, Y1
	VBLENDVPS Y7, Y1, Y11, Y1
	VMOVDQU   Y1, Ranking_penalties(DI)(BX*4)
	ADDQ      $8, BX
	CMPQ      BX, CX
	JLT       read

	// Compare each vector with itself and the later ones. The first arc of a label gets its whole sum, and a later one cannot outrank it.
	VBROADCASTSS tieBreak+36(FP), Y9
	VPXOR        Y4, Y4, Y4          // the highest ranks
	XORL         BX, BX

sum:
	VMOVDQU Ranking_labels(DI)(BX*4), Y0
	VPXOR   Y1, Y1, Y1
	MOVQ    BX, DX
	TESTQ   R8, R8
	JNZ     weigh

count:
	COUNT(0); COUNT(4); COUNT(8); COUNT(12); COUNT(16); COUNT(20); COUNT(24); COUNT(28)
	ADDQ $8, DX
	CMPQ DX, CX
	JLT  count

	// Positive 64-bit integers are in the same order as the doubles with their bits.
rank:
	VCVTDQ2PS  Y1, Y1
	VSUBPS     Ranking_penalties(DI)(BX*4), Y1, Y1
	VPMULLD    Y10, Y0, Y0
	VPXOR      Y9, Y0, Y0
	VPUNPCKLDQ Y1, Y0, Y2
	VPUNPCKHDQ Y1, Y0, Y3
	VMAXPD     Y3, Y2, Y2
	VMAXPD     Y4, Y2, Y4
	ADDQ       $8, BX
	CMPQ       BX, CX
	JLT        sum

	VEXTRACTF128 $1, Y4, X2
	VMAXPD       X4, X2, X4
	VPSHUFD      $0x4e, X4, X2
	VMAXPD       X4, X2, X4
	VMOVQ        X4, AX
	MOVQ         AX, best+48(FP)
	VPXOR        X9, X4, X4
	VPBROADCASTD X4, Y4           // the best label's hash
	VPBROADCASTD (R9)(R12*4), Y5  // the own label
	VPXOR        Y6, Y6, Y6
	VPXOR        Y7, Y7, Y7
	XORL         BX, BX

sums:
	VMOVDQU  Ranking_labels(DI)(BX*4), Y0
	VPMULLD  Y10, Y0, Y1
	VPCMPEQD Y4, Y1, Y1
	VPCMPEQD Y5, Y0, Y0
	VPAND    Ranking_weights(DI)(BX*4), Y1, Y1
	VPAND    Ranking_weights(DI)(BX*4), Y0, Y0
	VPADDD   Y1, Y6, Y6
	VPADDD   Y0, Y7, Y7
	ADDQ     $8, BX
	CMPQ     BX, CX
	JLT      sums

	// Pair the two sums in each 64-bit lane, and add them up together.
	VPUNPCKLDQ   Y7, Y6, Y0
	VPUNPCKHDQ   Y7, Y6, Y1
	VPADDD       Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDD       X1, X0, X0
	VMOVD        X0, AX
	VPEXTRD      $1, X0, DX
	MOVL         AX, bestSum+56(FP)
	MOVL         DX, ownSum+60(FP)
	VZEROUPPER
	RET

weigh:
	WEIGH(0); WEIGH(4); WEIGH(8); WEIGH(12); WEIGH(16); WEIGH(20); WEIGH(24); WEIGH(28)
	ADDQ $8, DX
	CMPQ DX, CX
	JLT  weigh
	JMP  rank

overlay:
	VPBROADCASTD Ranking_First(DI), Y1
	VPBROADCASTD Ranking_Span(DI), Y2
	VPSUBD       Y1, Y6, Y1
	VPCMPGTD     Y1, Y2, Y2
	VPANDN       Y2, Y1, Y2            // its sign marks the neighbours in the span
	VPAND        Y7, Y2, Y2
	VTESTPS      Y2, Y2
	JZ           joined
	VPXOR        Y3, Y3, Y3
	VPGATHERDD   Y2, (R13)(Y1*4), Y3
	VPXOR        Y3, Y0, Y0

joined:
	MOVQ         Ranking_Joined(DI), AX
	VPMULLD      Y10, Y0, Y1
	VPSRLD       $(32-const_SlotBits), Y1, Y1
	VPADDD       Y1, Y1, Y1                   // a slot has two words
	VPCMPEQD     Y2, Y2, Y2
	VPXOR        Y3, Y3, Y3
	VPGATHERDD   Y2, Slot_Key(AX)(Y1*8), Y3
	VPCMPEQD     Y0, Y3, Y4
	VTESTPS      Y4, Y4
	JZ           volumes
	VMOVDQA      Y4, Y2
	VPGATHERDD   Y2, (Slot_Key+4)(AX)(Y1*8), Y3
	VPBROADCASTD Ranking_Epoch(DI), Y2
	VPCMPEQD     Y2, Y3, Y3
	VPAND        Y4, Y3, Y2
	VPGATHERDD   Y2, Slot_Sum(AX)(Y1*8), Y5
	JMP          volumes
