// The sparse kernels that read flat arrays, in AVX-512.

#include "textflag.h"

// KEEP is the loop of the routines that keep. AX is x, SI the targets and R8 the sums; R9 counts
// those read, R10 those left and DI those kept. LOWER sets K2 to the lanes of K1
// that stay, and writes them.
#define KEEP(lanes, LOWER) \
	XORL    DI, DI;     \
	XORL    R9, R9;     \
	MOVL    $-1, R11;   \
more:                   \
	MOVL    $lanes, CX; \
	CMPQ    R10, CX;    \
	CMOVQCS R10, CX;    \
	BZHIL   CX, R11, DX; \
	KMOVW   DX, K1;     \
	KMOVW   DX, K3;     \
	VPXORQ  Z2, Z2, Z2; \
	LOWER;              \
	KMOVW   K2, DX;     \
	POPCNTL DX, DX;     \
	ADDQ    DX, DI;     \
	ADDQ    $lanes, R9; \
	SUBQ    CX, R10;    \
	JNE     more;       \
	VZEROUPPER

// A gather has few misses under way at once, so AHEAD4 prefetches x for four of
// the targets that come six vectors later, if there are that many.
#define AHEAD1(i, size) \
	MOVL       (4*(96+i))(SI)(R9*4), BX; \
	PREFETCHT0 (AX)(BX*size)

#define AHEAD4(i, size) AHEAD1(i, size); AHEAD1(i+1, size); AHEAD1(i+2, size); AHEAD1(i+3, size)

#define LOWER32 \
	CMPQ          R10, $112;          \
	JCS           fetched;            \
	AHEAD4(0, 4); AHEAD4(4, 4);       \
	AHEAD4(8, 4); AHEAD4(12, 4);      \
fetched:                              \
	VMOVDQU32     (SI)(R9*4), Z0;     \
	VMOVDQU32     (R8)(R9*4), Z1;     \
	VPGATHERDD    (AX)(Z0*4), K3, Z2; \
	VPCMPUD       $1, Z2, Z1, K1, K2; \
	VPCOMPRESSD.Z Z0, K2, Z0;         \
	VPCOMPRESSD.Z Z1, K2, Z1;         \
	VMOVDQU32     Z0, (SI)(DI*4);     \
	VMOVDQU32     Z1, (R8)(DI*4)

#define LOWER64 \
	CMPQ          R10, $104;             \
	JCS           fetched;               \
	AHEAD4(0, 8); AHEAD4(4, 8);          \
fetched:                                 \
	VMOVDQU       (SI)(R9*4), Y0;        \
	VMOVUPD       (R8)(R9*8), Z1;        \
	VGATHERDPD    (AX)(Y0*8), K3, Z2;    \
	VCMPPD        $0x11, Z2, Z1, K1, K2; \
	VPCOMPRESSD.Z Y0, K2, Y0;            \
	VCOMPRESSPD.Z Z1, K2, Z1;            \
	VMOVDQU       Y0, (SI)(DI*4);        \
	VMOVUPD       Z1, (R8)(DI*8)

// func keepLower32AVX512(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower32AVX512(SB), NOSPLIT, $0-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(16, LOWER32)
	MOVQ DI, ret+40(FP)
	RET

// func keepLower64AVX512(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower64AVX512(SB), NOSPLIT, $0-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(8, LOWER64)
	MOVQ DI, ret+40(FP)
	RET

// Z3 holds ones.
#define MEMBER \
	VMOVDQU32     (SI)(R9*4), Z0;     \
	VMOVDQU32     (R8)(R9*4), Z1;     \
	VPSRLD        $5, Z0, Z4;         \
	VPGATHERDD    (AX)(Z4*4), K3, Z2; \
	VPROLVD       Z0, Z3, Z4;         \
	VPTESTMD      Z4, Z2, K2;         \
	VPCOMPRESSD.Z Z0, K2, Z0;         \
	VPCOMPRESSD.Z Z1, K2, Z1;         \
	VMOVDQU32     Z0, (SI)(DI*4);     \
	VMOVDQU32     Z1, (R8)(DI*4)

// func keepMembersAVX512(set []uint64, targets, tags []uint32) int
TEXT ·keepMembersAVX512(SB), NOSPLIT, $0-80
	MOVQ         set_base+0(FP), AX
	MOVQ         targets_base+24(FP), SI
	MOVQ         targets_len+32(FP), R10
	MOVQ         tags_base+48(FP), R8
	MOVL         $1, BX
	VPBROADCASTD BX, Z3
	KEEP(16, MEMBER)
	MOVQ         DI, ret+72(FP)
	RET

// Z3 holds first and Z4 count. The others go to R12 and their tags to R13, and BX counts them.
#define RANGE \
	VMOVDQU32     (SI)(R9*4), Z0;     \
	VMOVDQU32     (R8)(R9*4), Z1;     \
	VPSUBD        Z3, Z0, Z2;         \
	VPCMPUD       $1, Z4, Z2, K1, K2; \
	KANDNW        K1, K2, K3;         \
	MOVQ          R9, BX;             \
	SUBQ          DI, BX;             \
	VPCOMPRESSD.Z Z0, K3, Z0;         \
	VPCOMPRESSD.Z Z1, K3, Z5;         \
	VMOVDQU32     Z0, (R12)(BX*4);    \
	VMOVDQU32     Z5, (R13)(BX*4);    \
	VPCOMPRESSD.Z Z2, K2, Z2;         \
	VPCOMPRESSD.Z Z1, K2, Z1;         \
	VMOVDQU32     Z2, (SI)(DI*4);     \
	VMOVDQU32     Z1, (R8)(DI*4)

// func keepRangeAVX512(first, count uint32, targets, tags, rest, restTags []uint32) int
TEXT ·keepRangeAVX512(SB), NOSPLIT, $0-112
	MOVL         first+0(FP), BX
	VPBROADCASTD BX, Z3
	MOVL         count+4(FP), BX
	VPBROADCASTD BX, Z4
	MOVQ         targets_base+8(FP), SI
	MOVQ         targets_len+16(FP), R10
	MOVQ         tags_base+32(FP), R8
	MOVQ         rest_base+56(FP), R12
	MOVQ         restTags_base+80(FP), R13
	KEEP(16, RANGE)
	MOVQ         DI, ret+104(FP)
	RET

// func probeNative(probes []uint32, set, wanted, found []uint64)
// SI is probes, AX the set, R8 wanted and DI found, taken 16 bits at a time; CX
// counts those pieces down. Z3 holds ones.
TEXT ·probeNative(SB), NOSPLIT, $0-96
	MOVQ         probes_base+0(FP), SI
	MOVQ         set_base+24(FP), AX
	MOVQ         wanted_base+48(FP), R8
	MOVQ         wanted_len+56(FP), CX
	MOVQ         found_base+72(FP), DI
	SHLQ         $2, CX
	MOVL         $1, BX
	VPBROADCASTD BX, Z3

piece:
	MOVWLZX    (R8), BX
	TESTL      BX, BX
	JEQ        store
	KMOVW      BX, K1
	VMOVDQU32  (SI), Z0
	VPSRLD     $5, Z0, Z1
	VPXORQ     Z2, Z2, Z2
	VPGATHERDD (AX)(Z1*4), K1, Z2
	VPROLVD    Z0, Z3, Z0
	VPTESTMD   Z0, Z2, K2
	KMOVW      K2, BX

store:
	MOVW BX, (DI)
	ADDQ $64, SI
	ADDQ $2, R8
	ADDQ $2, DI
	DECQ CX
	JNE  piece
	VZEROUPPER
	RET

DATA counting<>+0(SB)/8, $0x0706050403020100
DATA counting<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL counting<>(SB), RODATA|NOPTR, $16

// func membersAVX512(words []uint64, first uint32, list []uint32) int
// SI is words, taken 16 bits at a time, and CX counts those pieces down. Z0 holds
// the bits' numbers and Z1 sixteens. AX counts the members written to DI.
TEXT ·membersAVX512(SB), NOSPLIT, $0-64
	MOVQ         words_base+0(FP), SI
	MOVQ         words_len+8(FP), CX
	MOVQ         list_base+32(FP), DI
	SHLQ         $2, CX
	MOVL         first+24(FP), BX
	VPBROADCASTD BX, Z1
	VPMOVZXBD    counting<>(SB), Z0
	VPADDD       Z1, Z0, Z0
	MOVL         $16, BX
	VPBROADCASTD BX, Z1
	XORL         AX, AX

piece:
	MOVWLZX       (SI), BX
	KMOVW         BX, K1
	VPCOMPRESSD.Z Z0, K1, Z2
	VMOVDQU32     Z2, (DI)(AX*4)
	POPCNTL       BX, BX
	ADDQ          BX, AX
	VPADDD        Z1, Z0, Z0
	ADDQ          $2, SI
	DECQ          CX
	JNE           piece
	MOVQ          AX, ret+56(FP)
	VZEROUPPER
	RET
