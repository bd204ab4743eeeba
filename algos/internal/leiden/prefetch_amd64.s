#include "textflag.h"

#define ITEM(offset) \
	MOVL       offset(SI), AX; \
	IMULQ      DX, AX;         \
	PREFETCHT0 (DI)(AX*1)

// func prefetchSteps(items unsafe.Pointer, itemSize uintptr, at *uint32, steps int)
TEXT ·prefetchSteps(SB), NOSPLIT, $0-32
	MOVQ items+0(FP), DI
	MOVQ itemSize+8(FP), DX
	MOVQ at+16(FP), SI
	MOVQ steps+24(FP), CX

step:
	ITEM(0)
	ITEM(4)
	ITEM(8)
	ITEM(12)
	ITEM(16)
	ITEM(20)
	ITEM(24)
	ITEM(28)
	ADDQ $32, SI
	DECQ CX
	JNZ  step
	RET
