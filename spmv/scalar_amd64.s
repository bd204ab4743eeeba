#include "textflag.h"
#include "go_asm.h"
#include "kernel_amd64.h"

// Bundles without gathers: plain loads fill the four lanes of a vector. X0 to X7
// hold the sums, X11 the semiring's zero, X13 and X14 the numbers 0 and 1.

#define AND_128PS(w, v) AND(VCMPPS, w, v, X13, X14, X12)
#define AND_128PD(w, v) AND(VCMPPD, w, v, X13, X14, X12)

// TWO_COLUMNS puts the two 16-bit columns at offset into AX and BX.
#define TWO_COLUMNS(offset) \
	MOVL    (offset)(WORDS), BX \
	MOVWLZX BX, AX              \
	SHRL    $16, BX

#define FOUR32(lane, sum, TIMES, PLUS) \
	TWO_COLUMNS(2*lane)                    \
	VMOVSS    (XS)(AX*4), X8               \
	VINSERTPS $0x10, (XS)(BX*4), X8, X8    \
	TWO_COLUMNS(2*lane+4)                  \
	VINSERTPS $0x20, (XS)(AX*4), X8, X8    \
	VINSERTPS $0x30, (XS)(BX*4), X8, X8    \
	TIMES((4*lane)(WEIGHTS), X8)           \
	PLUS      sum, X8, sum

#define TWO64(lane, sum, TIMES, PLUS) \
	TWO_COLUMNS(2*lane)          \
	VMOVSD  (XS)(AX*8), X8       \
	VMOVHPD (XS)(BX*8), X8, X8   \
	TIMES((8*lane)(WEIGHTS), X8) \
	PLUS    sum, X8, sum

#define START32 \
	VMOVAPS X11, X0 \
	VMOVAPS X11, X1 \
	VMOVAPS X11, X2 \
	VMOVAPS X11, X3

#define STEP32(TIMES, PLUS) \
	FOUR32(0, X0, TIMES, PLUS) \
	FOUR32(4, X1, TIMES, PLUS) \
	FOUR32(8, X2, TIMES, PLUS) \
	FOUR32(12, X3, TIMES, PLUS)

#define WIDEN(sum, at) \
	VCVTPS2PD sum, Y8 \
	VMOVUPD   Y8, at(SP)

#define SPILL32 \
	WIDEN(X0, 0)  \
	WIDEN(X1, 32) \
	WIDEN(X2, 64) \
	WIDEN(X3, 96)

#define START64 \
	START32         \
	VMOVAPS X11, X4 \
	VMOVAPS X11, X5 \
	VMOVAPS X11, X6 \
	VMOVAPS X11, X7

#define STEP64(TIMES, PLUS) \
	TWO64(0, X0, TIMES, PLUS)  \
	TWO64(2, X1, TIMES, PLUS)  \
	TWO64(4, X2, TIMES, PLUS)  \
	TWO64(6, X3, TIMES, PLUS)  \
	TWO64(8, X4, TIMES, PLUS)  \
	TWO64(10, X5, TIMES, PLUS) \
	TWO64(12, X6, TIMES, PLUS) \
	TWO64(14, X7, TIMES, PLUS)

#define SPILL64 \
	VMOVUPD X0, (SP)   \
	VMOVUPD X1, 16(SP) \
	VMOVUPD X2, 32(SP) \
	VMOVUPD X3, 48(SP) \
	VMOVUPD X4, 64(SP) \
	VMOVUPD X5, 80(SP) \
	VMOVUPD X6, 96(SP) \
	VMOVUPD X7, 112(SP)

// func bundles32Scalar(j *job)
TEXT ·bundles32Scalar(SB), NOSPLIT, $128-8
	MOVQ         j+0(FP), JOB
	BEGIN(4)
	VCVTSD2SS    job_zero(JOB), X11, X11
	VBROADCASTSS X11, X11
	VPXOR        X13, X13, X13
	VMOVUPS      ·ones32(SB), X14
	BRANCH
	TESTQ        STRIDE, STRIDE
	JNE          plusTimes
	BUNDLES(plus, step, START32, STEP32, SPILL32, UNWEIGHTED, VADDPS, VADDSD)
	BUNDLES(plusTimes, step0, START32, STEP32, SPILL32, MUL_PS, VADDPS, VADDSD)
	BUNDLES(minPlus, step1, START32, STEP32, SPILL32, ADD_PS, VMINPS, VMINSD)
	BUNDLES(maxTimes, step2, START32, STEP32, SPILL32, MUL_PS, VMAXPS, VMAXSD)
	BUNDLES(orAnd, step3, START32, STEP32, SPILL32, AND_128PS, VMAXPS, VMAXSD)

done:
	VZEROUPPER
	RET

// func bundles64Scalar(j *job)
TEXT ·bundles64Scalar(SB), NOSPLIT, $128-8
	MOVQ     j+0(FP), JOB
	BEGIN(4)
	VMOVDDUP job_zero(JOB), X11
	VPXOR    X13, X13, X13
	VMOVUPD  ·ones64(SB), X14
	BRANCH
	TESTQ    STRIDE, STRIDE
	JNE      plusTimes
	BUNDLES(plus, step, START64, STEP64, SPILL64, UNWEIGHTED, VADDPD, VADDSD)
	BUNDLES(plusTimes, step0, START64, STEP64, SPILL64, MUL_PD, VADDPD, VADDSD)
	BUNDLES(minPlus, step1, START64, STEP64, SPILL64, ADD_PD, VMINPD, VMINSD)
	BUNDLES(maxTimes, step2, START64, STEP64, SPILL64, MUL_PD, VMAXPD, VMAXSD)
	BUNDLES(orAnd, step3, START64, STEP64, SPILL64, AND_128PD, VMAXPD, VMAXSD)

done:
	RET
