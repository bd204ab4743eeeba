// The sparse kernels that read flat arrays, in AVX2. They look items up one by one,
// because without AVX-512 a gather takes several times as long as its loads.

#include "go_asm.h"
#include "textflag.h"

// PACKING leaves in Y5 the order that moves the lanes named by bits to the front. R11 is packings.
#define PACKING(bits) VPMOVZXBD (R11)(bits*8), Y5

// WIDE_PACKING is PACKING for four lanes of 64 bits.
#define WIDE_PACKING(bits) VPMOVZXBD (packingTables_wide)(R11)(bits*8), Y5

#define PACK(vector, to) \
	VPERMD  vector, Y5, Y6; \
	VMOVDQU Y6, to

// KEEP is the loop of the routines that keep. SI is the targets and R8 what goes with them; R9
// counts those read, R10 those left and DI those kept. CHOOSE sets a bit in DX for each of the
// next eight that stays, and MOVE moves them. The last eight are filled up with vertex 0.
#define KEEP(CHOOSE, MOVE) \
	LEAQ    ·packings(SB), R11; \
	XORL    DI, DI;             \
	XORL    R9, R9;             \
	VPXOR   Y0, Y0, Y0;         \
	VMOVDQU Y0, (SI)(R10*4);    \
more:                           \
	CHOOSE;                     \
	CMPQ    R10, $8;            \
	JCC     whole;              \
	BZHIL   R10, DX, DX;        \
whole:                          \
	MOVE;                       \
	POPCNTL DX, DX;             \
	ADDQ    DX, DI;             \
	ADDQ    $8, R9;             \
	SUBQ    $8, R10;            \
	JGT     more;               \
	VZEROUPPER

// EACH is a CHOOSE. STAYS gets a target in BX, and sets the carry if it stays.
#define ONE(STAYS, lane) \
	MOVL (4*lane)(SI)(R9*4), BX; \
	STAYS(lane);                 \
	ADCL DX, DX

#define EACH(STAYS) \
	XORL DX, DX;                                                \
	ONE(STAYS, 7); ONE(STAYS, 6); ONE(STAYS, 5); ONE(STAYS, 4); \
	ONE(STAYS, 3); ONE(STAYS, 2); ONE(STAYS, 1); ONE(STAYS, 0)

#define MOVE32 \
	PACKING(DX);                  \
	PACK((SI)(R9*4), (SI)(DI*4)); \
	PACK((R8)(R9*4), (R8)(DI*4))

#define MOVE64 \
	PACKING(DX);                  \
	PACK((SI)(R9*4), (SI)(DI*4)); \
	MOVL    DX, CX;               \
	ANDL    $15, CX;              \
	WIDE_PACKING(CX);             \
	PACK((R8)(R9*8), (R8)(DI*8)); \
	POPCNTL CX, CX;               \
	ADDQ    DI, CX;               \
	MOVL    DX, BX;               \
	SHRL    $4, BX;               \
	WIDE_PACKING(BX);             \
	PACK(32(R8)(R9*8), (R8)(CX*8))

// AHEAD prefetches x, which is at AX, for eight targets that come later, if there are that many.
#define AHEAD1(i, size) \
	MOVL       (4*(64+i))(SI)(R9*4), BX; \
	PREFETCHT0 (AX)(BX*size)

#define AHEAD(size) \
	CMPQ R10, $72;                                                      \
	JCS  fetched;                                                       \
	AHEAD1(0, size); AHEAD1(1, size); AHEAD1(2, size); AHEAD1(3, size); \
	AHEAD1(4, size); AHEAD1(5, size); AHEAD1(6, size); AHEAD1(7, size); \
fetched:

#define IS_LOWER32(lane) \
	MOVL (4*lane)(R8)(R9*4), CX; \
	CMPL CX, (AX)(BX*4)

#define IS_LOWER64(lane) \
	VMOVSD   (8*lane)(R8)(R9*8), X1; \
	VUCOMISD (AX)(BX*8), X1

#define LOWER32 AHEAD(4); EACH(IS_LOWER32)
#define LOWER64 AHEAD(8); EACH(IS_LOWER64)

// func keepLower32AVX2(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower32AVX2(SB), NOSPLIT, $0-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(LOWER32, MOVE32)
	MOVQ DI, ret+40(FP)
	RET

// func keepLower64AVX2(x, sums unsafe.Pointer, targets []uint32) int
TEXT ·keepLower64AVX2(SB), NOSPLIT, $0-48
	MOVQ x+0(FP), AX
	MOVQ sums+8(FP), R8
	MOVQ targets_base+16(FP), SI
	MOVQ targets_len+24(FP), R10
	KEEP(LOWER64, MOVE64)
	MOVQ DI, ret+40(FP)
	RET

// R12 holds five.
#define IS_MEMBER(lane) \
	SHRXL R12, BX, CX;    \
	MOVL  (AX)(CX*4), CX; \
	BTL   BX, CX

#define MEMBER EACH(IS_MEMBER)

// func keepMembersAVX2(set []uint64, targets, tags []uint32) int
TEXT ·keepMembersAVX2(SB), NOSPLIT, $0-80
	MOVQ set_base+0(FP), AX
	MOVQ targets_base+24(FP), SI
	MOVQ targets_len+32(FP), R10
	MOVQ tags_base+48(FP), R8
	MOVL $5, R12
	KEEP(MEMBER, MOVE32)
	MOVQ DI, ret+72(FP)
	RET

// Y7 holds first and Y8 count.
#define RANGE \
	VMOVDQU   (SI)(R9*4), Y0; \
	VPSUBD    Y7, Y0, Y2;     \
	VPMAXUD   Y8, Y2, Y3;     \
	VPCMPEQD  Y2, Y3, Y3;     \
	VMOVMSKPS Y3, CX;         \ // outside the range
	MOVL      CX, DX;         \
	XORL      $0xff, DX

// The others go to R12 and their tags to R13, and BX counts them.
#define PART \
	VMOVDQU (R8)(R9*4), Y1; \
	MOVQ    R9, BX;         \
	SUBQ    DI, BX;         \
	PACKING(CX);            \
	PACK(Y0, (R12)(BX*4));  \
	PACK(Y1, (R13)(BX*4));  \
	PACKING(DX);            \
	PACK(Y2, (SI)(DI*4));   \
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
	KEEP(RANGE, PART)
	MOVQ         DI, ret+104(FP)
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

// COMPRESS is the routines that compress the 64 items at SI to DI, by the bits of R14.
#define COMPRESS(lanes, size, ORDER) \
	LEAQ    ·packings(SB), R11;  \
	LEAQ    (64*size)(SI), CX;   \
more:                            \
	MOVL    R14, DX;             \
	ANDL    $((1<<lanes)-1), DX; \
	SHRQ    $lanes, R14;         \
	ORDER(DX);                   \
	PACK((SI), (DI));            \
	POPCNTL DX, DX;              \
	LEAQ    (DI)(DX*size), DI;   \
	ADDQ    $32, SI;             \
	CMPQ    SI, CX;              \
	JCS     more;                \
	VZEROUPPER

// func compress32AVX2(to, from unsafe.Pointer, used uint64)
TEXT ·compress32AVX2(SB), NOSPLIT, $0-24
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ used+16(FP), R14
	COMPRESS(8, 4, PACKING)
	RET

// func compress64AVX2(to, from unsafe.Pointer, used uint64)
TEXT ·compress64AVX2(SB), NOSPLIT, $0-24
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ used+16(FP), R14
	COMPRESS(4, 8, WIDE_PACKING)
	RET
