#include "textflag.h"
#include "go_asm.h"

// REPEAT defines a vector that holds two words in turn.
#define REPEAT(name, a, b) \
	DATA name+0(SB)/8, $a; DATA name+8(SB)/8, $b; DATA name+16(SB)/8, $a; DATA name+24(SB)/8, $b; \
	GLOBL name(SB), RODATA|NOPTR, $32

#define EACH(name, a) REPEAT(name, a, a)

EACH(inPage<>, 4095)
EACH(lastStart<>, 4080)
EACH(longest<>, const_longestPacked)
EACH(wordBits<>, 64)
EACH(highBits<>, const_highBits)
EACH(factor<>, const_permuteFactor)
EACH(spreadFour<>, 0x10204080)
REPEAT(fifthBytes<>, 0x0404040404040404, 0x0c0c0c0c0c0c0c0c)
EACH(ownBit<>, 0x0040201008040201)

// Adding this carries any bit of a byte into its high bit, and sets packedBit.
EACH(carries<>, 0x807f7f7f7f7f7f7f)

// The four names each have one 64-bit lane.
#define LENGTH Y3
#define FRONT  Y4
#define BACK   Y5
#define ZERO   Y11
#define ONES   Y12
#define HIGH   Y13
#define FACTOR Y14
#define SALT   Y15

// TWO_WORDS loads the first and the second word at four addresses.
#define TWO_WORDS(a, b, c, d, first, second) \
	VMOVDQU     a, X0         \
	VMOVDQU     b, X1         \
	VINSERTI128 $1, c, Y0, Y0 \
	VINSERTI128 $1, d, Y1, Y1 \
	VPUNPCKLQDQ Y1, Y0, first \
	VPUNPCKHQDQ Y1, Y0, second

// PERMUTE_ONCE works on the low halves, and leaves nothing of use in the high ones.
#define PERMUTE_ONCE(r) \
	VPMULUDQ FACTOR, r, r \
	VPSRLD   $16, r, Y0   \
	VPXOR    Y0, r, r

// func packFourNames(hashes, keys []uint64, names [][]byte, salt uint64) (done int)
TEXT ·packFourNames(SB), NOSPLIT, $0-88
	MOVQ         hashes_base+0(FP), DI
	MOVQ         keys_base+24(FP), DX
	MOVQ         names_base+48(FP), SI
	MOVQ         names_len+56(FP), CX
	ANDQ         $-4, CX
	VPBROADCASTQ salt+72(FP), SALT
	VMOVDQU      highBits<>(SB), HIGH
	VMOVDQU      factor<>(SB), FACTOR
	VPCMPEQD     ONES, ONES, ONES
	VPXOR        ZERO, ZERO, ZERO
	XORL         BX, BX
	JMP          test

four:
	TWO_WORDS((SI), 24(SI), 48(SI), 72(SI), Y2, LENGTH)
	VPAND    inPage<>(SB), Y2, Y2
	VPCMPGTQ lastStart<>(SB), Y2, Y2
	VPCMPGTQ longest<>(SB), LENGTH, Y0
	VPCMPEQQ ZERO, LENGTH, Y1
	VPOR     Y0, Y2, Y2
	VPOR     Y1, Y2, Y2
	VPTEST   Y2, Y2
	JNE      done

	MOVQ     (SI), R8
	MOVQ     24(SI), R9
	MOVQ     48(SI), R10
	MOVQ     72(SI), R11
	TWO_WORDS((R8), (R9), (R10), (R11), FRONT, BACK)
	VPSLLQ   $3, LENGTH, Y0
	VPSUBUSW wordBits<>(SB), Y0, Y1
	VPSLLVQ  Y0, ONES, Y0
	VPSLLVQ  Y1, ONES, Y1
	VPANDN   FRONT, Y0, FRONT
	VPANDN   BACK, Y1, BACK
	VPOR     FRONT, BACK, Y0
	VPTEST   HIGH, Y0
	JNE      done

	VPSHUFB  fifthBytes<>(SB), BACK, Y0
	VPAND    ownBit<>(SB), Y0, Y0
	VPADDB   carries<>(SB), Y0, Y0
	VPAND    HIGH, Y0, Y0
	VPOR     Y0, FRONT, FRONT           // the keys
	VMOVDQU  FRONT, (DX)(BX*8)
	VPMULUDQ spreadFour<>(SB), LENGTH, Y0
	VPAND    HIGH, Y0, Y0
	VPOR     Y0, BACK, BACK             // the rest, in the low halves

	VPXOR     SALT, FRONT, Y1
	VPSRLQ    $32, Y1, Y0
	VPMULUDQ  Y0, Y1, Y1        // the products
	VPSRLQ    $32, Y1, Y0
	VPXOR     Y1, BACK, BACK
	VPXOR     Y0, BACK, BACK
	PERMUTE_ONCE(BACK)
	PERMUTE_ONCE(BACK)
	VPSHUFD   $0xa0, BACK, BACK // the low halves twice
	VPBLENDD  $0x55, ZERO, Y1, Y1
	VPXOR     Y1, BACK, BACK
	VMOVDQU   BACK, (DI)(BX*8)
	ADDQ      $96, SI
	ADDQ      $4, BX

test:
	CMPQ BX, CX
	JLT  four

done:
	MOVQ BX, done+80(FP)
	VZEROUPPER
	RET
