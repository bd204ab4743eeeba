#include "textflag.h"
#include "go_asm.h"
#include "kernel_amd64.h"

// Y0 to Y3 hold the sums, Y11 the semiring's zero, Y13 and Y14 the numbers 0 and 1.

// GATHER does sum ⊕= w ⊗ x[columns]. Clearing Y6 ends its dependence on the last gather.
#define GATHER(LOAD, size, index, columns, w, sum, TIMES, PLUS) \
	VPMOVZXWD columns, index           \
	VPCMPEQD  Y5, Y5, Y5               \
	VPXOR     X6, X6, X6               \
	LOAD      Y5, (XS)(index*size), Y6 \
	TIMES(w, Y6)                       \
	PLUS      sum, Y6, sum

#define START \
	VMOVAPS Y11, Y0 \
	VMOVAPS Y11, Y1 \
	VMOVAPS Y11, Y2 \
	VMOVAPS Y11, Y3

#define STEP32(TIMES, PLUS) \
	GATHER(VGATHERDPS, 4, Y4, (WORDS), (WEIGHTS), Y0, TIMES, PLUS) \
	GATHER(VGATHERDPS, 4, Y4, 16(WORDS), 32(WEIGHTS), Y2, TIMES, PLUS)

#define SPILL32 \
	VEXTRACTF128 $1, Y0, X1 \
	VEXTRACTF128 $1, Y2, X3 \
	VCVTPS2PD    X0, Y0     \
	VCVTPS2PD    X1, Y1     \
	VCVTPS2PD    X2, Y2     \
	VCVTPS2PD    X3, Y3     \
	SPILL64

#define STEP64(TIMES, PLUS) \
	GATHER(VGATHERDPD, 8, X4, (WORDS), (WEIGHTS), Y0, TIMES, PLUS)     \
	GATHER(VGATHERDPD, 8, X4, 8(WORDS), 32(WEIGHTS), Y1, TIMES, PLUS)  \
	GATHER(VGATHERDPD, 8, X4, 16(WORDS), 64(WEIGHTS), Y2, TIMES, PLUS) \
	GATHER(VGATHERDPD, 8, X4, 24(WORDS), 96(WEIGHTS), Y3, TIMES, PLUS)

#define SPILL64 \
	VMOVUPD Y0, (SP)   \
	VMOVUPD Y1, 32(SP) \
	VMOVUPD Y2, 64(SP) \
	VMOVUPD Y3, 96(SP)

// func bundles32AVX2(j *job)
TEXT ·bundles32AVX2(SB), NOSPLIT, $128-8
	MOVQ         j+0(FP), JOB
	BEGIN(4)
	VCVTSD2SS    job_zero(JOB), X11, X11
	VBROADCASTSS X11, Y11
	VPXOR        X13, X13, X13
	VBROADCASTSS ·ones32(SB), Y14
	BRANCH
	BUNDLES(plusTimes, step0, START, STEP32, SPILL32, MUL_PS, VADDPS, VADDSD)
	BUNDLES(minPlus, step1, START, STEP32, SPILL32, ADD_PS, VMINPS, VMINSD)
	BUNDLES(maxTimes, step2, START, STEP32, SPILL32, MUL_PS, VMAXPS, VMAXSD)
	BUNDLES(orAnd, step3, START, STEP32, SPILL32, AND_PS, VMAXPS, VMAXSD)

done:
	VZEROUPPER
	RET

// func bundles64AVX2(j *job)
TEXT ·bundles64AVX2(SB), NOSPLIT, $128-8
	MOVQ         j+0(FP), JOB
	BEGIN(4)
	VBROADCASTSD job_zero(JOB), Y11
	VPXOR        X13, X13, X13
	VBROADCASTSD ·ones64(SB), Y14
	BRANCH
	BUNDLES(plusTimes, step0, START, STEP64, SPILL64, MUL_PD, VADDPD, VADDSD)
	BUNDLES(minPlus, step1, START, STEP64, SPILL64, ADD_PD, VMINPD, VMINSD)
	BUNDLES(maxTimes, step2, START, STEP64, SPILL64, MUL_PD, VMAXPD, VMAXSD)
	BUNDLES(orAnd, step3, START, STEP64, SPILL64, AND_PD, VMAXPD, VMAXSD)

done:
	VZEROUPPER
	RET
