#include "textflag.h"

// func largestHalves(from, to []uint64) uint64
TEXT ·largestHalves(SB), NOSPLIT, $0-56
	MOVQ  from_base+0(FP), SI
	MOVQ  from_len+8(FP), CX
	MOVQ  to_base+24(FP), DX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORL  BX, BX

four:
	VPMAXUD (SI)(BX*8), Y0, Y0
	VPMAXUD (DX)(BX*8), Y1, Y1
	ADDQ    $4, BX
	CMPQ    BX, CX
	JLT     four

	VPMAXUD      Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPUNPCKHQDQ  X0, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVQ        X0, ret+48(FP)
	VZEROUPPER
	RET

// func packFours(pairs []build.Pair, from, to []uint64, first uint32)
TEXT ·packFours(SB), NOSPLIT, $0-76
	MOVQ         pairs_base+0(FP), DI
	MOVQ         pairs_len+8(FP), CX
	MOVQ         from_base+24(FP), SI
	MOVQ         to_base+48(FP), DX
	MOVL         first+72(FP), AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	XORL         BX, BX

four:
	VMOVSLDUP (DX)(BX*8), Y0
	VPBLENDD  $0x55, (SI)(BX*8), Y0, Y0
	VPSUBD    Y1, Y0, Y0
	VMOVDQU   Y0, (DI)(BX*8)
	ADDQ      $4, BX
	CMPQ      BX, CX
	JLT       four
	VZEROUPPER
	RET
