#include "textflag.h"

// TAKE widens the sixteen numbers at SI into low and high. Those above last
// become last, so that they are safe to use, and leave a trace in Y7.
#define TAKE(last, low, high) \
	VPMINUW      (SI), last, Y0; \
	VPXOR        (SI), Y0, Y1;   \
	VPOR         Y1, Y7, Y7;     \
	VEXTRACTI128 $1, Y0, X1;     \
	VPMOVZXWD    X0, low;        \
	VPMOVZXWD    X1, high;       \
	ADDQ         $32, SI

#define HALF(offset, rows, numbers) \
	VPCMPEQD   Y0, Y0, Y0;              \
	VPXOR      Y1, Y1, Y1;              \
	VPGATHERDD Y0, (AX)(numbers*4), Y1; \
	VMOVDQU    rows, offset(R8);        \
	VMOVDQU    Y1, offset(R9)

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
	VPXOR        Y7, Y7, Y7
	TAKE(Y5, Y2, Y3)
	VPADDD       Y4, Y2, Y2
	VPADDD       Y4, Y3, Y3

step:
	PREFETCHT1 12288(SI)
	TAKE(Y6, Y4, Y5)
	HALF(0, Y2, Y4)
	HALF(32, Y3, Y5)
	ADDQ       $64, R8
	ADDQ       $64, R9
	CMPQ       SI, CX
	JCS        step

	VPTEST Y7, Y7
	SETEQ  ret+56(FP)
	VZEROUPPER
	RET
