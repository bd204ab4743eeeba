#include "go_asm.h"
#include "textflag.h"

// Two lists are merged block by block: 16 entries of the lowest corner's in Z0, and
// 32 of the middle corner's in Z1 and Z2. Each lane of Z0 looks for its vertex by a
// binary search within those two registers, so most pairs of lists take one step.

#define ABOVE  SI
#define ENTRY  R8  // the middle corner's entry in the lowest corner's list
#define A      R9  // the block of the lowest corner's list, and that list's end
#define A_END  R10
#define B      R11 // the same for the middle corner
#define B_END  R12
#define TOP    R13 // top, placed so that an entry's number indexes it
#define FOUND  R14 // what the middle corner is owed
#define LOWEST R15
#define EDGES  DI

#define SPLAT(value, into) \
	MOVL         $value, AX \
	VPBROADCASTD AX, into

// LOOK sets K4 in the lanes whose vertex is beyond the entry at their place.
#define LOOK(place) \
	VMOVDQA32 place, Z5      \
	VPERMI2D  Z2, Z1, Z5     \
	VPCMPUD   $1, Z0, Z5, K4

// HALVE moves each lane's place by step, towards its vertex.
#define HALVE(place, step, next) \
	LOOK(place)                  \
	VPSUBD step, place, next     \
	VPADDD step, place, K4, next

// func closeTrianglesVector(lists *oriented, lo, hi int, middle, top []uint32) (lowest uint64)
TEXT ·closeTrianglesVector(SB), NOSPLIT, $16-80
	MOVQ lists+0(FP), AX
	MOVQ oriented_above(AX), ABOVE
	MOVQ oriented_edges(AX), EDGES
	MOVQ oriented_starts(AX), AX
	MOVQ AX, starts-8(SP)
	MOVQ lo+8(FP), ENTRY
	MOVQ hi+16(FP), A_END
	LEAQ (ENTRY*4), BX
	MOVQ top_base+48(FP), TOP
	SUBQ BX, TOP
	MOVQ middle_base+24(FP), AX
	SUBQ BX, AX
	MOVQ AX, owed-16(SP)
	XORL LOWEST, LOWEST
	SPLAT(15, Z16)
	SPLAT(8, Z17)
	SPLAT(4, Z18)
	SPLAT(2, Z19)
	SPLAT(1, Z20)
	SPLAT(0xffffffff, Z21)
	VMOVDQA32 Z20, Z22 // what a top corner is owed for a triangle

middleCorner:
	// The entries to come, also those of later lists, name the lists that are read next.
	MOVQ       starts-8(SP), DX
	MOVL       64(ABOVE)(ENTRY*4), AX
	PREFETCHT0 (DX)(AX*8)
	MOVL       32(ABOVE)(ENTRY*4), AX
	MOVQ       (DX)(AX*8), AX
	PREFETCHT0 (ABOVE)(AX*4)
	PREFETCHT0 64(ABOVE)(AX*4)

	MOVL  (ABOVE)(ENTRY*4), AX
	MOVQ  (DX)(AX*8), B
	MOVQ  8(DX)(AX*8), B_END
	CMPQ  B, B_END
	JEQ   nextCorner
	MOVQ  lo+8(FP), A
	XORL  FOUND, FOUND
	TESTQ EDGES, EDGES
	JEQ   block
	MOVBLZX      (EDGES)(ENTRY*1), AX
	VPBROADCASTD AX, Z22

block:
	// BX and CX are the lengths of the two blocks.
	MOVQ    A_END, BX
	SUBQ    A, BX
	MOVL    $16, AX
	CMPQ    BX, AX
	CMOVQGT AX, BX
	MOVQ    B_END, CX
	SUBQ    B, CX
	MOVL    $32, AX
	CMPQ    CX, AX
	CMOVQGT AX, CX
	MOVQ    $-1, DX
	BZHIQ   BX, DX, AX
	KMOVW   AX, K1
	BZHIQ   CX, DX, AX
	KMOVD   AX, K2
	KSHIFTRD $16, K2, K3

	// A short block is filled up with a number that no vertex has.
	VMOVDQU32 (ABOVE)(A*4), Z0
	VPBLENDMD (ABOVE)(B*4), Z21, K2, Z1
	VPBLENDMD 64(ABOVE)(B*4), Z21, K3, Z2
	HALVE(Z16, Z17, Z3)
	HALVE(Z3, Z18, Z4)
	HALVE(Z4, Z19, Z3)
	HALVE(Z3, Z20, Z4)
	LOOK(Z4)
	VPADDD    Z20, Z4, K4, Z4
	VMOVDQA32 Z4, Z5
	VPERMI2D  Z2, Z1, Z5
	VPCMPEQD  Z0, Z5, K1, K1

	VMOVDQU32 (TOP)(A*4), Z6
	VPADDD    Z22, Z6, K1, Z6
	VMOVDQU32 Z6, (TOP)(A*4)
	KMOVW     K1, AX
	POPCNTL   AX, AX
	ADDQ      AX, FOUND
	ADDQ      AX, LOWEST
	TESTQ     EDGES, EDGES
	JNE       secondEdges

advance:
	// The block that ends lower is done with, or both if they end alike.
	ADDQ    A, BX
	ADDQ    B, CX
	MOVL    -4(ABOVE)(BX*4), AX
	CMPL    AX, -4(ABOVE)(CX*4)
	CMOVQLS BX, A
	CMOVQCC CX, B

	// One branch asks whether both lists go on, because which ends first is a coin toss.
	MOVQ A, AX
	SUBQ A_END, AX
	MOVQ B, DX
	SUBQ B_END, DX
	ANDQ DX, AX
	JMI  block
	MOVQ owed-16(SP), AX
	ADDL FOUND, (AX)(ENTRY*4)

nextCorner:
	INCQ ENTRY
	CMPQ ENTRY, A_END
	JLT  middleCorner
	MOVQ LOWEST, lowest+72(FP)
	VZEROUPPER
	RET

secondEdges:
	// A side of two edges is worth one more to the opposite corner.
	VPMOVZXBD (EDGES)(A*1), Z6
	VPTESTMD  Z19, Z6, K1, K2
	KMOVW     K2, AX
	POPCNTL   AX, AX
	ADDQ      AX, FOUND
	VPMOVZXBD (EDGES)(B*1), Z6
	VPMOVZXBD 16(EDGES)(B*1), Z7
	VPERMI2D  Z7, Z6, Z4
	VPTESTMD  Z19, Z4, K1, K2
	KMOVW     K2, AX
	POPCNTL   AX, AX
	ADDQ      AX, LOWEST
	JMP       advance
