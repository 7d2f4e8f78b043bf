//go:build !purego && !race

#include "textflag.h"
#include "skips_amd64.h"

// OR_ELSE leaves the call to its twin, on a processor without AVX-512.
#define OR_ELSE(twin) \
	CMPB ·wide(SB), $0 \
	JNE  2(PC)         \
	JMP  twin(SB)

// LANES sets mask to the first min(left, 16) lanes.
#define LANES(left, mask) \
	MOVL    $16, AX      \
	CMPQ    left, AX     \
	CMOVQLT left, AX     \
	MOVL    $-1, DX      \
	BZHIL   AX, DX, AX   \
	KMOVW   AX, mask

// FOLD combines the eight 64-bit lanes of z by op, and leaves the result in all.
#define FOLD(op, z) \
	VSHUFI64X2 $0x4e, z, z, Z15 \
	op         Z15, z, z        \
	VSHUFI64X2 $0xb1, z, z, Z15 \
	op         Z15, z, z        \
	VPSHUFD    $0x4e, z, Z15    \
	op         Z15, z, z

DATA reversed<>+0(SB)/8, $0x08090a0b0c0d0e0f
DATA reversed<>+8(SB)/8, $0x0001020304050607
GLOBL reversed<>(SB), RODATA|NOPTR, $16

TEXT ·Sift(SB), NOSPLIT, $0-88
	OR_ELSE(·siftAVX2)
	MOVQ         row_base+0(FP), SI
	MOVQ         row_len+8(FP), CX
	MOVQ         counts+24(FP), R8
	MOVQ         labels+32(FP), R9
	MOVL         own+40(FP), AX
	VPBROADCASTD AX, Z0
	MOVQ         kept+48(FP), R10
	MOVQ         weights+56(FP), R11
	VPMOVZXBD    reversed<>(SB), Z8
	VPTERNLOGD   $0xff, Z9, Z9, Z9  // -1
	VPXORD       Z4, Z4, Z4         // sums all counts
	VPXORD       Z5, Z5, Z5         // sums the foreign ones
	XORL         BX, BX             // labels kept
	XORL         DI, DI             // foreign arcs

sixteen:
	LANES(CX, K1)
	KMOVW       K1, K2
	VMOVDQU32.Z (SI), K1, Z1
	VMOVDQA32   Z0, Z2
	VPGATHERDD  (R9)(Z1*4), K2, Z2
	VPCMPD      $4, Z0, Z2, K3     // not equal
	TESTQ       R8, R8
	JNZ         counted

	// Of equal labels only the first is kept, and weighs one more than those after it.
	KMOVW       K3, AX
	POPCNTL     AX, AX
	ADDQ        AX, DI
	VPCONFLICTD Z2, Z1
	VPTESTNMD   Z1, Z1, K3, K3
	VPERMD      Z2, Z8, Z3
	VPCONFLICTD Z3, Z3
	VPOPCNTD    Z3, Z3
	VPERMD      Z3, Z8, Z3
	VPSUBD      Z9, Z3, Z3
	JMP         keep

counted:
	VMOVDQU32.Z (R8), K1, Z3
	ADDQ        $64, R8
	VPADDD      Z3, Z4, Z4
	VPADDD      Z3, Z5, K3, Z5

keep:
	VPCOMPRESSD   Z2, K3, Z2
	VMOVDQU32     Z2, (R10)(BX*4)
	VPCOMPRESSD   Z3, K3, Z3
	VPMOVZXDQ     Y3, Z6
	VEXTRACTI64X4 $1, Z3, Y7
	VPMOVZXDQ     Y7, Z7
	VMOVDQU64     Z6, (R11)(BX*8)
	VMOVDQU64     Z7, 64(R11)(BX*8)
	KMOVW         K3, AX
	POPCNTL       AX, AX
	ADDQ          AX, BX
	ADDQ          $64, SI
	SUBQ          $16, CX
	JGT           sixteen

	MOVQ  row_len+8(FP), AX
	TESTQ R8, R8
	JZ    done

	// Pair the two sums in each 64-bit lane, and add them up together.
	VPUNPCKLDQ Z5, Z4, Z1
	VPUNPCKHDQ Z5, Z4, Z2
	VPADDD     Z2, Z1, Z1
	FOLD(VPADDD, Z1)
	VMOVQ      X1, DI
	MOVL       DI, AX
	SHRQ       $32, DI

done:
	MOVQ BX, count+64(FP)
	MOVQ AX, all+72(FP)
	MOVQ DI, foreign+80(FP)
	VZEROUPPER
	RET

// FIX turns the eight reals at offset into integers in z, and leaves 0 outside the mask.
#define FIX(offset, mask, z) \
	VMOVUPD.Z    offset(R8), mask, z \
	VMINPD       Z12, z, z           \
	VMULPD       Z10, z, z           \
	VMULPD       Z11, z, z           \
	VADDPD       Z13, z, z           \
	VCVTTPD2QQ   z, z                \
	VPMAXSQ.Z    Z14, z, mask, z

TEXT ·SiftReals(SB), NOSPLIT, $0-96
	OR_ELSE(·siftRealsAVX2)
	MOVQ         row_base+0(FP), SI
	MOVQ         row_len+8(FP), CX
	MOVQ         reals+24(FP), R8
	MOVQ         scale+32(FP), AX
	VBROADCASTSD (AX), Z10
	VBROADCASTSD 8(AX), Z11
	VBROADCASTSD 16(AX), Z12
	MOVQ         $0x3fe0000000000000, AX // a half
	VPBROADCASTQ AX, Z13
	MOVQ         $1, AX
	VPBROADCASTQ AX, Z14
	MOVQ         labels+40(FP), R9
	MOVL         own+48(FP), AX
	VPBROADCASTD AX, Z0
	MOVQ         kept+56(FP), R10
	MOVQ         weights+64(FP), R11
	VPXORQ       Z4, Z4, Z4              // sums all weights
	VPXORQ       Z5, Z5, Z5              // sums the foreign ones
	XORL         BX, BX                  // labels kept

sixteen:
	LANES(CX, K1)
	KMOVW       K1, K2
	VMOVDQU32.Z (SI), K1, Z1
	VMOVDQA32   Z0, Z2
	VPGATHERDD  (R9)(Z1*4), K2, Z2
	VPCMPD      $4, Z0, Z2, K3     // not equal
	KSHIFTRW    $8, K1, K2
	KSHIFTRW    $8, K3, K4
	FIX(0, K1, Z6)
	FIX(64, K2, Z7)
	VPADDQ      Z6, Z4, Z4
	VPADDQ      Z7, Z4, Z4
	VPADDQ      Z6, Z5, K3, Z5
	VPADDQ      Z7, Z5, K4, Z5

	VPCOMPRESSD Z2, K3, Z2
	VMOVDQU32   Z2, (R10)(BX*4)
	VPCOMPRESSQ Z6, K3, Z6
	VMOVDQU64   Z6, (R11)(BX*8)
	KMOVB       K3, AX
	POPCNTL     AX, AX
	ADDQ        AX, BX
	VPCOMPRESSQ Z7, K4, Z7
	VMOVDQU64   Z7, (R11)(BX*8)
	KMOVB       K4, AX
	POPCNTL     AX, AX
	ADDQ        AX, BX
	ADDQ        $64, SI
	ADDQ        $128, R8
	SUBQ        $16, CX
	JGT         sixteen

	FOLD(VPADDQ, Z4)
	FOLD(VPADDQ, Z5)
	MOVQ  BX, count+72(FP)
	VMOVQ X4, AX
	MOVQ  AX, all+80(FP)
	VMOVQ X5, AX
	MOVQ  AX, foreign+88(FP)
	VZEROUPPER
	RET

// MEET adds the weight of the arc at BX+i to the lanes of Y3 that have its label.
#define MEET(i, sums) \
	VPCMPEQD.BCST (4*i)(SI)(BX*4), Y3, K3 \
	VPADDQ.BCST   (8*i)(R8)(BX*8), sums, K3, sums

TEXT ·Best(SB), NOSPLIT, $0-100
	OR_ELSE(·bestAVX2)
	MOVQ         labels_base+0(FP), SI
	MOVQ         labels_len+8(FP), R10
	MOVQ         weights+24(FP), R8
	MOVQ         volumes+32(FP), R9
	VBROADCASTSD total+40(FP), Z10
	VBROADCASTSD price+48(FP), Z11
	VBROADCASTSD stay+56(FP), Z12
	VBROADCASTSD leastReward+64(FP), Z14
	VPBROADCASTQ limit+72(FP), Z9
	MOVL         tieBreak+80(FP), AX
	VPBROADCASTD AX, Y13
	VPXORQ       Z0, Z0, Z0            // each lane's best gain
	VPXORQ       Z1, Z1, Z1            // and its tag
	VMOVDQU      Y0, (R8)(R10*8)       // arcs are met four at a time
	MOVQ         SI, DI
	MOVQ         R10, CX
	SKIPS(X10, X14)

eight:
	LANES(CX, K1)
	KMOVW       K1, K2
	VMOVDQU     (DI), Y3
	VPXORQ      Z4, Z4, Z4
	VPGATHERDQ  (R9)(Y3*8), K2, Z4
	VPXORQ      Z5, Z5, Z5
	VPXORQ      Z6, Z6, Z6
	MOVQ        R10, BX
	SUBQ        CX, BX
	ANDQ        R11, BX

meet:
	MEET(0, Z5)
	MEET(1, Z6)
	MEET(2, Z5)
	MEET(3, Z6)
	ADDQ $4, BX
	CMPQ BX, R10
	JLT  meet

	VPADDQ    Z6, Z5, Z5
	VCVTQQ2PD Z5, Z5
	VMULPD    Z10, Z5, Z5
	CMPQ      limit+72(FP), $0
	JEQ       penalise                 // which then need not wait for the sums
	VPCMPQ    $2, Z9, Z4, K2           // not above the limit
	VCMPPD    $14, Z14, Z5, K2, K2     // and above the least reward
	VPSUBQ    Z4, Z9, K2, Z4

penalise:
	VCVTQQ2PD Z4, Z4
	VMULPD    Z11, Z4, Z4
	VSUBPD    Z4, Z5, Z5
	VSUBPD    Z12, Z5, Z5
	VPXOR     Y13, Y3, Y3
	VPMOVZXDQ Y3, Z3

	// As integers, a gain wins if it is greater, or not less and its tag is lower.
	VPCMPQ    $6, Z0, Z5, K1, K2
	VPCMPQ    $1, Z1, Z3, K1, K3
	VPCMPQ    $5, Z0, Z5, K3, K3
	KORW      K2, K3, K2
	VPMAXSQ   Z5, Z0, K1, Z0
	VMOVDQA64 Z3, K2, Z1
	ADDQ      $32, DI
	SUBQ      $8, CX
	JGT       eight

	VMOVDQA64  Z0, Z2
	FOLD(VPMAXSQ, Z2)
	VPCMPQ     $4, Z2, Z0, K1
	VPTERNLOGQ $0xff, Z1, Z1, K1, Z1 // the lanes that lost get the highest tag
	FOLD(VPMINUQ, Z1)
	VMOVSD     X2, gain+88(FP)
	VMOVSS     X1, tag+96(FP)
	VZEROUPPER
	RET

TEXT ·Outside(SB), NOSPLIT, $0-48
	OR_ELSE(·outsideAVX2)
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	MOVL         from+24(FP), AX
	VPBROADCASTD AX, Z0
	MOVL         width+28(FP), AX
	VPBROADCASTD AX, Z1
	MOVQ         kept+32(FP), DI
	XORL         BX, BX

sixteen:
	LANES(CX, K1)
	VMOVDQU32.Z (SI), K1, Z2
	VPSUBD      Z0, Z2, Z3
	VPCMPUD     $5, Z1, Z3, K1, K1 // not less
	VPCOMPRESSD Z2, K1, Z2
	VMOVDQU32   Z2, (DI)(BX*4)
	KMOVW       K1, AX
	POPCNTL     AX, AX
	ADDQ        AX, BX
	ADDQ        $64, SI
	SUBQ        $16, CX
	JGT         sixteen

	MOVQ BX, count+40(FP)
	VZEROUPPER
	RET
