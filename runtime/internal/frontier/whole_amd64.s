#include "textflag.h"

// func wholeAVX2(weights []float32, limitBits uint32) bool
// Y2 collects the bits that rounding, or cutting down to the limit in Y1, would change.
TEXT ·wholeAVX2(SB), NOSPLIT, $0-33
	MOVQ         weights_base+0(FP), SI
	MOVQ         weights_len+8(FP), CX
	VBROADCASTSS limitBits+24(FP), Y1
	VPXOR        Y2, Y2, Y2

eight:
	PREFETCHT0 2048(SI)
	VPMINUD    (SI), Y1, Y0
	VROUNDPS   $8, Y0, Y0
	VPXOR      (SI), Y0, Y0
	VPOR       Y0, Y2, Y2
	ADDQ       $32, SI
	SUBQ       $8, CX
	JNE        eight

	VPTEST Y2, Y2
	SETEQ  ret+32(FP)
	VZEROUPPER
	RET
