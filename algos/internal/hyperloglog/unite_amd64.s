#include "textflag.h"

// A counter is fetched this many turns before it is read.
#define AHEAD 32

// func unite(words int, into, from []uint64, places, sources []uint32)
TEXT ·unite(SB), NOSPLIT, $0-104
	MOVQ words+0(FP), R8
	SHLQ $3, R8                  // the bytes of a counter
	MOVQ into_base+8(FP), DI
	MOVQ from_base+32(FP), SI
	MOVQ places_base+56(FP), R9
	MOVQ sources_base+80(FP), R10
	MOVQ sources_len+88(FP), R11
	XORL CX, CX
	JMP  more

counter:
	LEAQ       AHEAD(CX), AX
	CMPQ       AX, R11
	CMOVQGE    CX, AX
	MOVL       (R10)(AX*4), AX
	IMULQ      R8, AX
	PREFETCHT0 (SI)(AX*1)

	MOVL  (R10)(CX*4), AX
	IMULQ R8, AX
	ADDQ  SI, AX
	MOVL  (R9)(CX*4), BX
	IMULQ R8, BX
	ADDQ  DI, BX
	XORL  DX, DX

registers:
	MOVOU  (AX)(DX*1), X0
	MOVOU  (BX)(DX*1), X1
	PMAXUB X0, X1
	MOVOU  X1, (BX)(DX*1)
	ADDQ   $16, DX
	CMPQ   DX, R8
	JLT    registers
	INCQ   CX

more:
	CMPQ CX, R11
	JLT  counter
	RET
