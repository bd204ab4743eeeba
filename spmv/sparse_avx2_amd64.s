// The sparse kernels that read flat arrays, in AVX2.

#include "textflag.h"

// First what AVX2 lacks: masks of lanes, fast gathers, and tests of bits.
// These macros use BX, Y9 to Y14, and 32 bytes of stack.

#define LANE_NUMBERS Y14
#define LOW_FIVE     Y13

#define BEGIN_AVX2 \
	VPMOVZXBD ·packings+(8*0xff)(SB), LANE_NUMBERS; \
	VPCMPEQD  LOW_FIVE, LOW_FIVE, LOW_FIVE;         \
	VPSRLD    $27, LOW_FIVE, LOW_FIVE

// FIRST_LANES sets the first count lanes of mask, or all eight.
#define FIRST_LANES(count, spare, mask) \
	MOVL         $8, spare;    \
	CMPQ         count, spare; \
	CMOVQCS      count, spare; \
	VMOVD        spare, X12;   \
	VPBROADCASTD X12, mask;    \
	VPCMPGTD     LANE_NUMBERS, mask, mask

#define GATHER_LANE(array, lane, into) \
	MOVL         (4*lane)(SP), BX;  \
	VPBROADCASTD (array)(BX*4), Y9; \
	VPBLENDD     $(1<<lane), Y9, into, into

// GATHER loads 32 bits for each index in a lane of mask, and zero for the other lanes, for which
// it reads the array's first item. Without AVX-512, the instruction for this takes several times as long.
#define GATHER(array, indices, mask, into) \
	VPAND        indices, mask, Y9;                           \
	VMOVDQU      Y9, (SP);                                    \
	MOVL         (SP), BX;                                    \
	VPBROADCASTD (array)(BX*4), into;                         \
	GATHER_LANE(array, 1, into);                              \
	GATHER_LANE(array, 2, into); GATHER_LANE(array, 3, into); \
	GATHER_LANE(array, 4, into); GATHER_LANE(array, 5, into); \
	GATHER_LANE(array, 6, into); GATHER_LANE(array, 7, into); \
	VPAND        mask, into, into

// IN_SET sets a bit of found for each of the vertices, in a lane of mask, that is in a bitmap.
#define IN_SET(set, vertices, mask, found) \
	VPSRLD    $5, vertices, Y12;       \
	GATHER(set, Y12, mask, Y11);       \
	VPANDN    LOW_FIVE, vertices, Y10; \ // how far the vertex's bit is below the sign
	VPSLLVD   Y10, Y11, Y11;           \
	VMOVMSKPS Y11, found

// PACKING leaves in Y5 the order that moves the lanes named by bits to the front. R11 is packings.
#define PACKING(bits) VPMOVZXBD (R11)(bits*8), Y5

#define PACK(vector, to) \
	VPERMD  vector, Y5, Y6; \
	VMOVDQU Y6, to

// KEEP is the loop of the routines that keep. SI is the targets and R8 what goes with them; R9
// counts those read, R10 those left and DI those kept. CHOOSE gets the next targets in Y0 and
// their lanes in Y4. It writes those that stay, and sets their bits in DX.
#define KEEP(lanes, CHOOSE) \
	BEGIN_AVX2;                 \
	LEAQ    ·packings(SB), R11; \
	XORL    DI, DI;             \
	XORL    R9, R9;             \
more:                           \
	FIRST_LANES(R10, DX, Y4);   \
	VMOVDQU (SI)(R9*4), Y0;     \
	CHOOSE;                     \
	POPCNTL DX, DX;             \
	ADDQ    DX, DI;             \
	ADDQ    $lanes, R9;         \
	SUBQ    $lanes, R10;        \
	JGT     more;               \
	VZEROUPPER

// AHEAD4 prefetches x, which is at AX, for four of the targets that come later.
#define AHEAD1(i, size) \
	MOVL       (4*(64+i))(SI)(R9*4), BX; \
	PREFETCHT0 (AX)(BX*size)

#define AHEAD4(i, size) AHEAD1(i, size); AHEAD1(i+1, size); AHEAD1(i+2, size); AHEAD1(i+3, size)

// A lane outside the targets gathers zero, and no sum is less than that.
#define LOWER32 \
	CMPQ       R10, $72;           \
	JCS        fetched;            \
	AHEAD4(0, 4); AHEAD4(4, 4);    \
fetched:                           \
	VMOVDQU    (R8)(R9*4), Y1;     \
	GATHER(AX, Y0, Y4, Y2);        \
	VPMINUD    Y1, Y2, Y3;         \
	VPCMPEQD   Y2, Y3, Y3;         \ // x is no greater than the sum
	VMOVMSKPS  Y3, DX;             \
	XORL       $0xff, DX;          \
	PACKING(DX);                   \
	PACK(Y0, (SI)(DI*4));          \
	PACK(Y1, (R8)(DI*4))

// This takes four targets a turn. A sum is packed as two lanes.
#define LOWER64 \
	CMPQ       R10, $68;           \
	JCS        fetched;            \
	AHEAD4(0, 8);                  \
fetched:                           \
	VMOVUPD    (R8)(R9*8), Y1;     \
	VPMOVSXDQ  X4, Y4;             \
	VMOVDQA    Y4, Y3;             \
	VPXOR      Y2, Y2, Y2;         \
	VGATHERDPD Y4, (AX)(X0*8), Y2; \
	VCMPPD     $0x11, Y2, Y1, Y2;  \ // the sum is less than x
	VPAND      Y2, Y3, Y3;         \
	VMOVMSKPS  Y3, DX;             \
	PACKING(DX);                   \
	PACK(Y1, (R8)(DI*8));          \
	VMOVMSKPD  Y3, DX;             \
	PACKING(DX);                   \
	VPERMILPS  X5, X0, X0;         \
	VMOVDQU    X0, (SI)(DI*4)

// func keepLower32AVX2(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower32AVX2(SB), NOSPLIT, $32-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(8, LOWER32)
	MOVQ DI, ret+40(FP)
	RET

// func keepLower64AVX2(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower64AVX2(SB), NOSPLIT, $0-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(4, LOWER64)
	MOVQ DI, ret+40(FP)
	RET

#define MEMBER \
	VMOVDQU (R8)(R9*4), Y1; \
	IN_SET(AX, Y0, Y4, DX); \
	PACKING(DX);            \
	PACK(Y0, (SI)(DI*4));   \
	PACK(Y1, (R8)(DI*4))

// func keepMembersAVX2(set []uint64, targets, tags []uint32) int
TEXT ·keepMembersAVX2(SB), NOSPLIT, $32-80
	MOVQ set_base+0(FP), AX
	MOVQ targets_base+24(FP), SI
	MOVQ targets_len+32(FP), R10
	MOVQ tags_base+48(FP), R8
	KEEP(8, MEMBER)
	MOVQ DI, ret+72(FP)
	RET

// Y7 holds first and Y8 count. The others go to R12 and their tags to R13, and BX counts them.
#define RANGE \
	VMOVDQU   (R8)(R9*4), Y1; \
	VPSUBD    Y7, Y0, Y2;     \
	VPMAXUD   Y8, Y2, Y3;     \
	VPCMPEQD  Y2, Y3, Y3;     \ // outside the range
	VMOVMSKPS Y3, DX;         \
	MOVQ      R9, BX;         \
	SUBQ      DI, BX;         \
	PACKING(DX);              \
	PACK(Y0, (R12)(BX*4));    \
	PACK(Y1, (R13)(BX*4));    \
	VPANDN    Y4, Y3, Y3;     \
	VMOVMSKPS Y3, DX;         \
	PACKING(DX);              \
	PACK(Y2, (SI)(DI*4));     \
	PACK(Y1, (R8)(DI*4))

// func keepRangeAVX2(first, count uint32, targets, tags, rest, restTags []uint32) int
TEXT ·keepRangeAVX2(SB), NOSPLIT, $0-112
	VBROADCASTSS first+0(FP), Y7
	VBROADCASTSS count+4(FP), Y8
	MOVQ         targets_base+8(FP), SI
	MOVQ         targets_len+16(FP), R10
	MOVQ         tags_base+32(FP), R8
	MOVQ         rest_base+56(FP), R12
	MOVQ         restTags_base+80(FP), R13
	KEEP(8, RANGE)
	MOVQ         DI, ret+104(FP)
	RET

// func probeAVX2(probes []uint32, set, wanted, found []uint64)
// SI is probes, AX the set, R8 wanted and DI found, taken a byte at a time; CX counts
// the bytes down. Y3 says how far each lane's bit of a byte is below the sign.
TEXT ·probeAVX2(SB), NOSPLIT, $32-96
	MOVQ   probes_base+0(FP), SI
	MOVQ   set_base+24(FP), AX
	MOVQ   wanted_base+48(FP), R8
	MOVQ   wanted_len+56(FP), CX
	MOVQ   found_base+72(FP), DI
	SHLQ   $3, CX
	BEGIN_AVX2
	VPANDN LOW_FIVE, LANE_NUMBERS, Y3

piece:
	MOVBLZX      (R8), BX
	TESTL        BX, BX
	JEQ          store
	VPBROADCASTB (R8), Y4
	VPSLLVD      Y3, Y4, Y4
	VPSRAD       $31, Y4, Y4
	VMOVDQU      (SI), Y0
	IN_SET(AX, Y0, Y4, BX)

store:
	MOVB BX, (DI)
	ADDQ $32, SI
	INCQ R8
	INCQ DI
	DECQ CX
	JNE  piece
	VZEROUPPER
	RET

// func membersAVX2(words []uint64, first uint32, list []uint32) int
// SI is words, and CX counts them down. Y0 holds the number of the next byte's first
// bit, and Y1 eights. AX counts the members written to DI.
#define BYTE_OF_WORD(i) \
	MOVBLZX i(SI), BX;      \
	PACKING(BX);            \
	VPADDD  Y0, Y5, Y5;     \
	VMOVDQU Y5, (DI)(AX*4); \
	POPCNTL BX, BX;         \
	ADDQ    BX, AX;         \
	VPADDD  Y1, Y0, Y0

TEXT ·membersAVX2(SB), NOSPLIT, $0-64
	MOVQ         words_base+0(FP), SI
	MOVQ         words_len+8(FP), CX
	VBROADCASTSS first+24(FP), Y0
	MOVQ         list_base+32(FP), DI
	LEAQ         ·packings(SB), R11
	MOVL         $8, BX
	VMOVD        BX, X1
	VPBROADCASTD X1, Y1
	XORL         AX, AX

word:
	BYTE_OF_WORD(0); BYTE_OF_WORD(1); BYTE_OF_WORD(2); BYTE_OF_WORD(3)
	BYTE_OF_WORD(4); BYTE_OF_WORD(5); BYTE_OF_WORD(6); BYTE_OF_WORD(7)
	ADDQ $8, SI
	DECQ CX
	JNE  word
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET
