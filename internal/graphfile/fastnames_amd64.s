#include "textflag.h"

// func markStops(stops, text []byte, separator byte)
TEXT ·markStops(SB), NOSPLIT, $0-49
	MOVQ    stops_base+0(FP), DI
	MOVQ    stops_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVBLZX separator+48(FP), AX
	IMUL3L  $0x01010101, AX, AX
	MOVQ    AX, X2
	PSHUFD  $0, X2, X2          // the separator in every byte
	MOVL    $0x1f1f1f1f, AX
	MOVQ    AX, X3
	PSHUFD  $0, X3, X3          // the last control byte in every byte
	XORL    BX, BX
	JMP     test

sixteen:
	MOVOU    (SI)(BX*8), X0
	MOVO     X0, X1
	PCMPEQB  X2, X0
	PMAXUB   X3, X1
	PCMPEQB  X3, X1
	POR      X1, X0
	PMOVMSKB X0, AX
	MOVW     AX, (DI)(BX*1)
	ADDQ     $2, BX

test:
	CMPQ BX, CX
	JLT  sixteen
	RET
