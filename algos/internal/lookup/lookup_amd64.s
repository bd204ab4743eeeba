#include "textflag.h"

#define AHEAD 256

// func replaceLeading(indices, table []uint32) int
// SI is indices, of which AX are done and CX are to do. DI is the table and R8 its
// length. For an index beyond it, entry 0 is read and not used.
TEXT ·replaceLeading(SB), NOSPLIT, $0-56
	MOVQ indices_base+0(FP), SI
	MOVQ indices_len+8(FP), CX
	MOVQ table_base+24(FP), DI
	MOVQ table_len+32(FP), R8
	XORL AX, AX
	SUBQ $AHEAD, CX
	JLE  done

index:
	MOVL       (4*AHEAD)(SI)(AX*4), BX
	XORL       DX, DX
	CMPQ       BX, R8
	CMOVQCC    DX, BX
	PREFETCHT0 (DI)(BX*4)
	MOVL       (SI)(AX*4), BX
	CMPQ       BX, R8
	CMOVQCS    BX, DX
	CMOVLCS    (DI)(DX*4), BX
	MOVL       BX, (SI)(AX*4)
	INCQ       AX
	CMPQ       AX, CX
	JLT        index

done:
	MOVQ AX, ret+48(FP)
	RET
