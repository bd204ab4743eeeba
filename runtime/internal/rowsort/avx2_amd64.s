#include "textflag.h"
#include "go_asm.h"

// The network numbers a row's items down the registers first, and then along the lanes.
// Most of its steps then compare whole registers, and need no shuffle. The registers are
// transposed at the end.

DATA reverse<>+0(SB)/8, $0x0001020304050607
GLOBL reverse<>(SB), RODATA|NOPTR, $8

#define OTHER   Y8
#define LESSER  Y9
#define GREATER Y10
#define BEFORE  Y11 // the register that was stored last
#define REVERSE Y12 // 7, 6, ..., 0
#define PADDING Y13 // the largest uint32, which sorts last and is never written
#define KEEP    Y14 // all ones if repeats are kept, and otherwise zero

// SWAPn moves each lane to the lane whose number differs by xor n.
#define SWAP1(from, to) VPSHUFD $0xb1, from, to
#define SWAP2(from, to) VPSHUFD $0x4e, from, to
#define SWAP3(from, to) VPSHUFD $0x1b, from, to
#define SWAP4(from, to) VPERM2I128 $0x01, from, from, to
#define SWAP7(from, to) VPERMD from, REVERSE, to

// The lanes whose numbers have this bit.
#define BIT1 $0xaa
#define BIT2 $0xcc
#define BIT4 $0xf0

// ORDER compares r with the swapped s. The lanes of r that are in upper get the greater, and the rest the lesser.
#define ORDER(r, s, swap, upper) \
	swap(s, OTHER)            \
	VPMINUD  OTHER, r, LESSER  \
	VPMAXUD  OTHER, r, GREATER \
	VPBLENDD upper, GREATER, LESSER, r

// MIRROR is ORDER, and gives s the items that r did not get.
#define MIRROR(r, s, swap, upper) \
	ORDER(r, s, swap, upper)           \
	VPBLENDD upper, LESSER, GREATER, s \
	swap(s, s)

// XORn orders each lane with the lane whose number differs by xor n.
#define XOR1(r) ORDER(r, r, SWAP1, BIT1)
#define XOR2(r) ORDER(r, r, SWAP2, BIT2)
#define XOR4(r) ORDER(r, r, SWAP4, BIT4)

// ACROSS orders two registers lane by lane.
#define ACROSS(low, high) VPMINUD high, low, LESSER; VPMAXUD high, low, high; VMOVDQA LESSER, low

// The macros that end in a number are for that many registers.
#define ON1(step) step(Y0)
#define ON2(step) step(Y0); step(Y1)
#define ON4(step) ON2(step); step(Y2); step(Y3)
#define ON8(step) ON4(step); step(Y4); step(Y5); step(Y6); step(Y7)

// MIRRORS is the first step of a merge, which compares the two runs from their opposite ends.
#define MIRRORS1(swap, upper) ORDER(Y0, Y0, swap, upper)
#define MIRRORS2(swap, upper) MIRROR(Y0, Y1, swap, upper)
#define MIRRORS4(swap, upper) MIRROR(Y0, Y3, swap, upper); MIRROR(Y1, Y2, swap, upper)
#define MIRRORS8(swap, upper) \
	MIRROR(Y0, Y7, swap, upper); MIRROR(Y1, Y6, swap, upper) \
	MIRROR(Y2, Y5, swap, upper); MIRROR(Y3, Y4, swap, upper)

// FINISH sorts each lane down the registers, if it is bitonic.
#define FINISH_FOUR(a, b, c, d) ACROSS(a, c); ACROSS(b, d); ACROSS(a, b); ACROSS(c, d)
#define FINISH1 NOP
#define FINISH2 ACROSS(Y0, Y1)
#define FINISH4 FINISH_FOUR(Y0, Y1, Y2, Y3)
#define FINISH8 \
	ACROSS(Y0, Y4); ACROSS(Y1, Y5); ACROSS(Y2, Y6); ACROSS(Y3, Y7) \
	FINISH4; FINISH_FOUR(Y4, Y5, Y6, Y7)

// MERGE_LANES sorts all items, if each lane is sorted down the registers.
#define MERGE_LANES(on, mirrors, finish) \
	mirrors(SWAP1, BIT1); finish           \
	mirrors(SWAP3, BIT2); on(XOR1); finish \
	mirrors(SWAP7, BIT4); on(XOR2); on(XOR1); finish

// SORT starts with Batcher's odd-even network down the registers.
#define SORT_FOUR(a, b, c, d) FINISH_FOUR(a, b, c, d); ACROSS(b, c)
#define SORT1 MERGE_LANES(ON1, MIRRORS1, FINISH1)
#define SORT2 ACROSS(Y0, Y1); MERGE_LANES(ON2, MIRRORS2, FINISH2)
#define SORT4 SORT_FOUR(Y0, Y1, Y2, Y3); MERGE_LANES(ON4, MIRRORS4, FINISH4)
#define SORT8 \
	SORT_FOUR(Y0, Y1, Y2, Y3); SORT_FOUR(Y4, Y5, Y6, Y7)           \
	ACROSS(Y0, Y4); ACROSS(Y1, Y5); ACROSS(Y2, Y6); ACROSS(Y3, Y7) \
	ACROSS(Y2, Y4); ACROSS(Y3, Y5)                                 \
	ACROSS(Y1, Y2); ACROSS(Y3, Y4); ACROSS(Y5, Y6)                 \
	MERGE_LANES(ON8, MIRRORS8, FINISH8)

// ZIPn interleaves two registers in units of n bits.
#define ZIP32(a, b)  VPUNPCKLDQ b, a, OTHER; VPUNPCKHDQ b, a, b; VMOVDQA OTHER, a
#define ZIP64(a, b)  VPUNPCKLQDQ b, a, OTHER; VPUNPCKHQDQ b, a, b; VMOVDQA OTHER, a
#define ZIP128(a, b) VPERM2I128 $0x20, b, a, OTHER; VPERM2I128 $0x31, b, a, b; VMOVDQA OTHER, a
#define ZIP_FOUR(a, b, c, d) ZIP32(a, b); ZIP32(c, d); ZIP64(a, c); ZIP64(b, d)

// APPEND writes the items of r that are wanted, and after them repeats and zeros.
#define APPEND(r) \
	VPERM2I128 $0x21, r, BEFORE, OTHER \
	VPALIGNR   $12, OTHER, r, OTHER    \
	VMOVDQA    r, BEFORE               \
	VPCMPEQD   r, OTHER, OTHER         \
	VPANDN     OTHER, KEEP, OTHER      \
	VPCMPEQD   r, PADDING, LESSER      \
	VPOR       LESSER, OTHER, OTHER    \
	VPANDN     r, LESSER, r            \
	VMOVMSKPS  OTHER, AX               \
	VPMOVZXBD  (R14)(AX*8), OTHER      \
	VPERMD     r, OTHER, r             \
	VMOVDQU    r, (DI)(DX*4)           \
	XORL       $0xff, AX               \
	POPCNTL    AX, AX                  \
	ADDQ       AX, DX

// STORE transposes the sorted registers and appends them.
#define STORE2 ZIP32(Y0, Y1); ZIP128(Y0, Y1); ON2(APPEND)
#define STORE4 ZIP_FOUR(Y0, Y1, Y2, Y3); ZIP128(Y0, Y2); ZIP128(Y1, Y3); ON4(APPEND)
#define STORE8 \
	ZIP_FOUR(Y0, Y1, Y2, Y3); ZIP_FOUR(Y4, Y5, Y6, Y7)             \
	ZIP128(Y0, Y4); ZIP128(Y1, Y5); ZIP128(Y2, Y6); ZIP128(Y3, Y7) \
	APPEND(Y0); APPEND(Y2); APPEND(Y1); APPEND(Y3)                 \
	APPEND(Y4); APPEND(Y6); APPEND(Y5); APPEND(Y7)

// A row of CX items at BX fills more than half of its registers. HEAD loads the i-th register
// of the first half from the row's start. TAIL loads the i-th of the second half, of so many
// registers, from the row's end, with padding in place of the items that the first half has.
#define HEAD(i, r)       VMOVDQU (32*i)(BX), r
#define TAIL(i, half, r) VMOVDQU (32*(i-half))(BX)(CX*4), r; VPOR (32*(i-2*half))(R8)(CX*4), r, r

#define EACH8(step) step(0, Y0); step(1, Y1); step(2, Y2); step(3, Y3); step(4, Y4); step(5, Y5); step(6, Y6); step(7, Y7)

// Sixteen registers are sorted as two halves, of which one waits on the stack.
#define TAIL_OF_8(i, r) TAIL(i, 8, r)
#define SAVE(i, r)      VMOVDQU r, (32*i)(SP)
#define RESTORE(i, r)   VMOVDQU (32*(7-i))(SP), r // in the order in which MIRROR_SAVED met them

// MIRROR_SAVED leaves the lesser half of the items in the registers, and the greater on the stack. Both are bitonic.
#define MIRROR_SAVED(i, r) \
	SWAP7((32*(7-i))(SP), OTHER) \
	VPMAXUD OTHER, r, GREATER    \
	VPMINUD OTHER, r, r          \
	VMOVDQU GREATER, (32*(7-i))(SP)

// FINISH_HALF sorts a bitonic half.
#define FINISH_HALF ON8(XOR4); ON8(XOR2); ON8(XOR1); FINISH8

// func appendShortAVX2(o *Output, from, lengths []uint32, ends []uint64) (rows, read int)
TEXT ·appendShortAVX2(SB), NOSPLIT, $256-96
	MOVQ         o+0(FP), R8
	MOVQ         Output_Items(R8), DI
	MOVQ         Output_Length(R8), DX
	MOVBLZX      Output_KeepRepeats(R8), AX
	NEGL         AX
	VMOVD        AX, X0
	VPBROADCASTD X0, KEEP
	MOVQ         from_base+8(FP), SI
	MOVQ         lengths_base+32(FP), R9
	MOVQ         lengths_len+40(FP), R10
	MOVQ         ends_base+56(FP), R11
	LEAQ         ·onesThenZeros+(2*const_shortRow)(SB), R8 // the first zero
	LEAQ         ·clearLanesFirst(SB), R14
	VPMOVZXBD    reverse<>(SB), REVERSE
	VPCMPEQD     PADDING, PADDING, PADDING
	XORL         R12, R12 // rows
	XORL         R13, R13 // items read

row:
	CMPQ       R12, R10
	JGE        done
	MOVL       (R9)(R12*4), CX
	VMOVDQA    PADDING, BEFORE
	LEAQ       (SI)(R13*4), BX
	CMPL       CX, $8
	JHI        over8
	MOVQ       CX, AX
	NEGQ       AX
	JEQ        next
	VMOVDQU    (R8)(AX*4), Y1 // the first CX lanes
	VPMASKMOVD (BX), Y1, Y0
	VPXOR      PADDING, Y1, Y1
	VPOR       Y1, Y0, Y0
	SORT1
	APPEND(Y0)

next:
	MOVQ DX, (R11)(R12*8)
	ADDQ CX, R13
	INCQ R12
	JMP  row

over8:
	CMPL CX, $16
	JHI  over16
	HEAD(0, Y0)
	TAIL(0, 1, Y1)
	SORT2
	STORE2
	JMP  next

over16:
	CMPL CX, $32
	JHI  over32
	HEAD(0, Y0); HEAD(1, Y1)
	TAIL(0, 2, Y2); TAIL(1, 2, Y3)
	SORT4
	STORE4
	JMP  next

over32:
	CMPL CX, $64
	JHI  over64
	HEAD(0, Y0); HEAD(1, Y1); HEAD(2, Y2); HEAD(3, Y3)
	TAIL(0, 4, Y4); TAIL(1, 4, Y5); TAIL(2, 4, Y6); TAIL(3, 4, Y7)
	SORT8
	STORE8
	JMP  next

over64:
	CMPL CX, $const_shortRow
	JHI  done
	EACH8(HEAD)
	SORT8
	EACH8(SAVE)
	EACH8(TAIL_OF_8)
	SORT8
	EACH8(MIRROR_SAVED)
	FINISH_HALF
	STORE8
	EACH8(RESTORE)
	FINISH_HALF
	STORE8
	JMP  next

done:
	MOVQ o+0(FP), R8
	MOVQ DX, Output_Length(R8)
	MOVQ R12, rows+80(FP)
	MOVQ R13, read+88(FP)
	VZEROUPPER
	RET

// HIGH_LANES loads eight items into Y1, and sets AX to the lanes that are not below the pivot in Y0.
#define HIGH_LANES \
	VMOVDQU   (SI), Y1   \
	VPMINUD   Y0, Y1, Y2 \
	VPCMPEQD  Y0, Y2, Y2 \
	VMOVMSKPS Y2, AX

// PART sets Y2 to the items of Y1, with those in the given lanes last.
#define PART(lanes) VPMOVZXBD (R8)(lanes*8), Y2; VPERMD Y1, Y2, Y2

// Whole registers are written to both ends of the gap between the parts, from DX up to R10.
// The odd items go first, so the last two writes fill the gap exactly.
//
// func splitAVX2(to, from []uint32, pivot uint32) (low int)
TEXT ·splitAVX2(SB), NOSPLIT, $0-64
	MOVQ         to_base+0(FP), DI
	MOVQ         from_base+24(FP), SI
	MOVQ         from_len+32(FP), R10
	MOVL         pivot+48(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	LEAQ         ·clearLanesFirst(SB), R8
	LEAQ         (SI)(R10*4), R11

	MOVL    R10, CX
	ANDL    $7, CX
	MOVL    $0xff, BX
	SHLL    CX, BX
	MOVBLZX BX, BX // the lanes past the odd items
	HIGH_LANES
	ORL     BX, AX
	PART(AX)
	VMOVDQU Y2, (DI)
	XORL    BX, AX
	PART(AX)
	VMOVDQU Y2, -32(DI)(R10*4)
	POPCNTL AX, AX
	SUBQ    AX, R10
	MOVQ    CX, DX
	SUBQ    AX, DX
	LEAQ    (SI)(CX*4), SI

eight:
	HIGH_LANES
	PART(AX)
	VMOVDQU Y2, (DI)(DX*4)
	VMOVDQU Y2, -32(DI)(R10*4)
	POPCNTL AX, AX
	ADDQ    $8, DX
	SUBQ    AX, DX
	SUBQ    AX, R10
	ADDQ    $32, SI
	CMPQ    SI, R11
	JCS     eight
	MOVQ    DX, low+56(FP)
	VZEROUPPER
	RET
