#include "textflag.h"
#include "go_asm.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

#define OTHER    Z16
#define LESSER   Z17
#define LANE     Z18 // 0, 1, ..., 15
#define MIRROR8  Z19 // each lane's number xor 7
#define MIRROR16 Z20 // each lane's number xor 15
#define PADDING  Z21 // the largest uint32, which sorts last and is never written
#define SIXTEEN  Z22
#define UNREAD   Z23 // in every lane, how many items of the row are not loaded yet
#define BIT1     K1  // the lanes whose numbers have this bit
#define BIT2     K2
#define BIT4     K3
#define BIT8     K4
#define KEEP     K5  // all lanes if repeats are kept, and otherwise none

// ORDER gives the lanes of r that are in upper the greater of r and OTHER, and the rest the lesser.
#define ORDER(r, upper) \
	VPMINUD   OTHER, r, LESSER        \
	VPMAXUD   OTHER, r, upper, LESSER \
	VMOVDQA32 LESSER, r

// XORn orders each lane with the lane whose number differs by xor n.
#define XOR1(r)  VPSHUFD $0xb1, r, OTHER; ORDER(r, BIT1)
#define XOR2(r)  VPSHUFD $0x4e, r, OTHER; ORDER(r, BIT2)
#define XOR3(r)  VPSHUFD $0x1b, r, OTHER; ORDER(r, BIT2)
#define XOR4(r)  VSHUFI32X4 $0xb1, r, r, OTHER; ORDER(r, BIT4)
#define XOR7(r)  VPERMD r, MIRROR8, OTHER; ORDER(r, BIT4)
#define XOR8(r)  VSHUFI32X4 $0x4e, r, r, OTHER; ORDER(r, BIT8)
#define XOR15(r) VPERMD r, MIRROR16, OTHER; ORDER(r, BIT8)

// A step is done on all registers before the next, so that they do not wait for each other.
#define ON1(step) step(Z0)
#define ON2(step) step(Z0); step(Z1)
#define ON4(step) step(Z0); step(Z1); step(Z2); step(Z3)
#define ON8(step) step(Z0); step(Z1); step(Z2); step(Z3); step(Z4); step(Z5); step(Z6); step(Z7)

// SORT sorts each register, and FINISH sorts each if it is bitonic.
#define SORT(on)   on(XOR1); on(XOR3); on(XOR1); on(XOR7); on(XOR2); on(XOR1); on(XOR15); on(XOR4); on(XOR2); on(XOR1)
#define FINISH(on) on(XOR8); on(XOR4); on(XOR2); on(XOR1)

// ACROSS orders two registers lane by lane, and MIRRORED does so with the second reversed.
#define ACROSS(low, high)   VPMINUD high, low, LESSER; VPMAXUD high, low, high; VMOVDQA32 LESSER, low
#define MIRRORED(low, high) VPERMD high, MIRROR16, high; ACROSS(low, high)

// MERGE4 leaves four registers bitonic and in order, if the first two and the last two were sorted.
#define MERGE4(a, b, c, d) MIRRORED(a, d); MIRRORED(b, c); ACROSS(a, b); ACROSS(c, d)

// LOAD reads the row's next sixteen items from BX, with padding in place of those past its end.
#define LOAD(r) \
	VPCMPGTD  LANE, UNREAD, K6        \
	VPBLENDMD (BX), PADDING, K6, r    \
	VPSUBD    SIXTEEN, UNREAD, UNREAD \
	ADDQ      $64, BX

// STORE appends the items of r that are wanted. Z8 holds the register before it.
#define STORE(r) \
	VALIGND       $15, Z8, r, OTHER   \
	VPCMPUD       $4, OTHER, r, K6    \
	KORW          KEEP, K6, K6        \
	VPCMPUD       $4, PADDING, r, K6, K6 \
	VPCOMPRESSD.Z r, K6, OTHER        \
	VMOVDQU32     OTHER, (DI)(DX*4)   \
	KMOVW         K6, AX              \
	POPCNTL       AX, AX              \
	ADDQ          AX, DX              \
	VMOVDQA32     r, Z8

#define SET_MASK(value, k) MOVL $value, AX; KMOVW AX, k

// func appendShortAVX512(o *Output, from, lengths []uint32, ends []uint64) (rows, read int)
TEXT ·appendShortAVX512(SB), NOSPLIT, $0-96
	MOVQ    o+0(FP), R8
	MOVQ    Output_Items(R8), DI
	MOVQ    Output_Length(R8), DX
	MOVBLZX Output_KeepRepeats(R8), AX
	NEGL    AX
	KMOVW   AX, KEEP
	MOVQ    from_base+8(FP), SI
	MOVQ    lengths_base+32(FP), R9
	MOVQ    lengths_len+40(FP), R10
	MOVQ    ends_base+56(FP), R11
	SET_MASK(0xaaaa, BIT1)
	SET_MASK(0xcccc, BIT2)
	SET_MASK(0xf0f0, BIT4)
	SET_MASK(0xff00, BIT8)
	VPMOVZXBD    lanes<>(SB), LANE
	VPTERNLOGD   $0xff, LANE, LANE, PADDING
	VPSRLD       $29, PADDING, MIRROR8
	VPSRLD       $28, PADDING, MIRROR16
	VPSUBD       PADDING, MIRROR16, SIXTEEN
	VPXORD       LANE, MIRROR8, MIRROR8
	VPXORD       LANE, MIRROR16, MIRROR16
	XORL         R12, R12 // rows
	XORL         R13, R13 // items read

row:
	CMPQ         R12, R10
	JGE          done
	MOVL         (R9)(R12*4), CX
	VPBROADCASTD (R9)(R12*4), UNREAD
	VMOVDQA32    PADDING, Z8
	LEAQ         (SI)(R13*4), BX
	CMPL         CX, $16
	JHI          over16
	TESTL        CX, CX
	JEQ          next
	ON1(LOAD)
	SORT(ON1)
	ON1(STORE)

next:
	MOVQ DX, (R11)(R12*8)
	ADDQ CX, R13
	INCQ R12
	JMP  row

over16:
	CMPL CX, $32
	JHI  over32
	ON2(LOAD)
	SORT(ON2)
	MIRRORED(Z0, Z1)
	FINISH(ON2)
	ON2(STORE)
	JMP  next

over32:
	CMPL CX, $64
	JHI  over64
	ON4(LOAD)
	SORT(ON4)
	MIRRORED(Z0, Z1)
	MIRRORED(Z2, Z3)
	FINISH(ON4)
	MERGE4(Z0, Z1, Z2, Z3)
	FINISH(ON4)
	ON4(STORE)
	JMP  next

over64:
	CMPL CX, $const_shortRow
	JHI  done
	ON8(LOAD)
	SORT(ON8)
	MIRRORED(Z0, Z1)
	MIRRORED(Z2, Z3)
	MIRRORED(Z4, Z5)
	MIRRORED(Z6, Z7)
	FINISH(ON8)
	MERGE4(Z0, Z1, Z2, Z3)
	MERGE4(Z4, Z5, Z6, Z7)
	FINISH(ON8)
	MIRRORED(Z0, Z7)
	MIRRORED(Z1, Z6)
	MIRRORED(Z2, Z5)
	MIRRORED(Z3, Z4)
	ACROSS(Z0, Z2)
	ACROSS(Z1, Z3)
	ACROSS(Z4, Z6)
	ACROSS(Z5, Z7)
	ACROSS(Z0, Z1)
	ACROSS(Z2, Z3)
	ACROSS(Z4, Z5)
	ACROSS(Z6, Z7)
	FINISH(ON8)
	ON8(STORE)
	JMP  next

done:
	MOVQ DX, Output_Length(R8)
	MOVQ R12, rows+80(FP)
	MOVQ R13, read+88(FP)
	VZEROUPPER
	RET

// FIRST_LANES sets k to the first n lanes. R8 is all ones.
#define FIRST_LANES(n, k) BZHIL n, R8, R9; KMOVW R9, k

// SPLIT writes the lanes of Z1 that are in K1 at index DX, and those in K2 below index R10.
#define SPLIT \
	KMOVW         K1, AX              \
	KMOVW         K2, BX              \
	POPCNTL       AX, AX              \
	POPCNTL       BX, BX              \
	VPCOMPRESSD.Z Z1, K1, Z2          \
	VPCOMPRESSD.Z Z1, K2, Z3          \
	FIRST_LANES(AX, K1)               \
	FIRST_LANES(BX, K2)               \
	SUBQ          BX, R10             \
	VMOVDQU32     Z2, K1, (DI)(DX*4)  \
	VMOVDQU32     Z3, K2, (DI)(R10*4) \
	ADDQ          AX, DX

// func splitAVX512(to, from []uint32, pivot uint32) (low int)
TEXT ·splitAVX512(SB), NOSPLIT, $0-64
	MOVQ         to_base+0(FP), DI
	MOVQ         from_base+24(FP), SI
	MOVQ         from_len+32(FP), CX
	MOVL         pivot+48(FP), AX
	VPBROADCASTD AX, Z0
	MOVL         $-1, R8
	MOVQ         CX, R10
	XORL         DX, DX

sixteen:
	CMPQ      CX, $16
	JLT       rest
	VMOVDQU32 (SI), Z1
	VPCMPUD   $1, Z0, Z1, K1
	KNOTW     K1, K2
	SPLIT
	ADDQ      $64, SI
	SUBQ      $16, CX
	JMP       sixteen

rest:
	FIRST_LANES(CX, K3)
	VMOVDQU32.Z (SI), K3, Z1
	VPCMPUD     $1, Z0, Z1, K3, K1
	KXORW       K1, K3, K2
	SPLIT
	MOVQ        DX, low+56(FP)
	VZEROUPPER
	RET
