// Both routines take sixteen targets at a time, under masks, and so touch nothing outside the list.

#include "go_asm.h"
#include "textflag.h"

#define LIST    SI
#define LEFT    CX // targets from LIST on
#define TARGETS Z0
#define BEFORE  Z1 // for each of TARGETS, the one before it
#define EARLIER Z2 // the last turn's TARGETS
#define INSIDE  K1 // the lanes within the list

#define LOAD \
	MOVL        $16, AX;                      \
	CMPQ        LEFT, AX;                     \
	CMOVQLT     LEFT, AX;                     \
	MOVL        $-1, BX;                      \
	BZHIL       AX, BX, BX;                   \
	KMOVW       BX, INSIDE;                   \
	VMOVDQU32.Z (LIST), INSIDE, TARGETS;      \
	VALIGND     $15, EARLIER, TARGETS, BEFORE; \
	VMOVDQA32   TARGETS, EARLIER

#define NEXT(label) \
	ADDQ $64, LIST; \
	SUBQ $16, LEFT; \
	JGT  label

#define KEY   Z3
#define MIXER Z4
#define WHOLE Z5
#define HIGH  Z6

// MIX adds eight targets to the sums.
#define MIX(targets, lanes) \
	VPMOVZXDQ targets, Z7;             \
	VPXORQ    KEY, Z7, Z7;             \
	VPMULLQ   MIXER, Z7, Z7;           \
	VPSRLQ    $32, Z7, Z8;             \
	VPXORQ    Z8, Z7, Z7;              \
	VPMULLQ   MIXER, Z7, Z7;           \
	VPADDQ    Z7, WHOLE, lanes, WHOLE; \
	VPSRLQ    $32, Z7, Z7;             \
	VPADDQ    Z7, HIGH, lanes, HIGH

// FOLD stores the total of a vector's lanes in a field of the scan at DI.
#define FOLD(sums, field) \
	VSHUFI64X2 $0x4e, sums, sums, Z7; \
	VPADDQ     sums, Z7, Z7;          \
	VEXTRACTI128 $1, Y7, X8;          \
	VPADDQ     X8, X7, X7;            \
	VPSHUFD    $0x4e, X7, X8;         \
	VPADDQ     X8, X7, X7;            \
	VMOVQ      X7, field(DI)

// func scanAVX512(list []uint32, key uint64, s *scan)
// K2 masks out the first target, which has none before it. K3 and K4 collect falls and repeats.
TEXT ·scanAVX512(SB), NOSPLIT, $0-40
	MOVQ         list_base+0(FP), LIST
	MOVQ         list_len+8(FP), LEFT
	MOVQ         key+24(FP), AX
	VPBROADCASTQ AX, KEY
	MOVQ         $const_mixer, AX
	VPBROADCASTQ AX, MIXER
	VPXORQ       WHOLE, WHOLE, WHOLE
	VPXORQ       HIGH, HIGH, HIGH
	MOVL         $0xfffe, AX
	KMOVW        AX, K2
	KXORW        K3, K3, K3
	KXORW        K4, K4, K4

sixteen:
	LOAD
	KANDW         INSIDE, K2, K2
	VPCMPUD       $1, BEFORE, TARGETS, K2, K5 // TARGETS < BEFORE
	KORW          K5, K3, K3
	VPCMPEQD      BEFORE, TARGETS, K2, K5
	KORW          K5, K4, K4
	KXNORW        K2, K2, K2
	MIX(Y0, INSIDE)
	VEXTRACTI64X4 $1, TARGETS, Y9
	KSHIFTRW      $8, INSIDE, K5
	MIX(Y9, K5)
	NEXT(sixteen)

	MOVQ     s+32(FP), DI
	FOLD(WHOLE, scan_whole)
	FOLD(HIGH, scan_high)
	KORTESTW K3, K3
	SETNE    scan_falls(DI)
	KORTESTW K4, K4
	SETNE    scan_repeats(DI)
	VZEROUPPER
	RET

// func compactAVX512(list []uint32) (kept int)
// DI is the list's start, and DX counts the targets kept there.
TEXT ·compactAVX512(SB), NOSPLIT, $0-32
	MOVQ         list_base+0(FP), LIST
	MOVQ         list_len+8(FP), LEFT
	MOVQ         LIST, DI
	XORL         DX, DX
	MOVL         (LIST), AX
	NOTL         AX
	VPBROADCASTD AX, EARLIER

sixteen:
	LOAD
	VPCMPUD       $4, BEFORE, TARGETS, INSIDE, K2 // TARGETS != BEFORE
	VPCOMPRESSD.Z TARGETS, K2, Z3
	VMOVDQU32     Z3, INSIDE, (DI)(DX*4)
	KMOVW         K2, AX
	POPCNTL       AX, AX
	ADDQ          AX, DX
	NEXT(sixteen)

	MOVQ DX, kept+24(FP)
	VZEROUPPER
	RET
