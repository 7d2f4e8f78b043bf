//go:build !purego && !race

#include "textflag.h"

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
