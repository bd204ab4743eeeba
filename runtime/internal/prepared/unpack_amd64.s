#include "textflag.h"

// CHECK gives up if one of the sixteen numbers at SI is above last.
#define CHECK(last) \
	VMOVDQU  (SI), Y0;     \
	VPSUBUSW last, Y0, Y0; \
	VPTEST   Y0, Y0;       \
	JNE      done

// Plain loads are faster than gathers on most processors.
#define PAIR(lane) \
	MOVWLZX (2*lane)(SI), BX;   \
	MOVWLZX (2*lane+2)(SI), DX; \
	MOVL    (AX)(BX*4), BX;     \
	MOVL    (AX)(DX*4), DX;     \
	MOVL    BX, (4*lane)(R9);   \
	MOVL    DX, (4*lane+4)(R9)

// func unbundleAVX2(rows, targets *uint32, bundle []uint32, columns *uint32, firstRow uint32, lastRow, lastColumn uint16) bool
// Y2 and Y3 hold the lanes' rows, and CX is the bundle's end.
TEXT ·unbundleAVX2(SB), NOSPLIT, $0-57
	MOVQ         rows+0(FP), R8
	MOVQ         targets+8(FP), R9
	MOVQ         bundle_base+16(FP), SI
	MOVQ         bundle_len+24(FP), CX
	LEAQ         (SI)(CX*4), CX
	MOVQ         columns+40(FP), AX
	VBROADCASTSS firstRow+48(FP), Y4
	VPBROADCASTW lastRow+52(FP), Y5
	VPBROADCASTW lastColumn+54(FP), Y6
	CHECK(Y5)
	VPMOVZXWD    (SI), Y2
	VPMOVZXWD    16(SI), Y3
	VPADDD       Y4, Y2, Y2
	VPADDD       Y4, Y3, Y3
	ADDQ         $32, SI

step:
	PREFETCHT1 12288(SI)
	CHECK(Y6)
	PAIR(0); PAIR(2); PAIR(4); PAIR(6); PAIR(8); PAIR(10); PAIR(12); PAIR(14)
	VMOVDQU    Y2, (R8)
	VMOVDQU    Y3, 32(R8)
	ADDQ       $32, SI
	ADDQ       $64, R8
	ADDQ       $64, R9
	CMPQ       SI, CX
	JCS        step

done:
	CMPQ  SI, CX
	SETCC ret+56(FP)
	VZEROUPPER
	RET
