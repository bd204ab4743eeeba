// What AVX2 lacks for the sparse kernels: masks of lanes, and tests of bits. Y10 to Y14 belong to these macros.

#define LANE_NUMBERS Y14
#define LOW_FIVE     Y13

#define BEGIN_AVX2 \
	VPMOVZXBD ·packings+(8*0xff)(SB), LANE_NUMBERS; \
	VPCMPEQD  LOW_FIVE, LOW_FIVE, LOW_FIVE;         \
	VPSRLD    $27, LOW_FIVE, LOW_FIVE

// FIRST_LANES sets the first count lanes of mask, or all eight.
#define FIRST_LANES(count, spare, mask) \
	MOVL         $8, spare;    \
	CMPQ         count, spare; \
	CMOVQCS      count, spare; \
	VMOVD        spare, X12;   \
	VPBROADCASTD X12, mask;    \
	VPCMPGTD     LANE_NUMBERS, mask, mask

// IN_SET sets a bit of found for each of the vertices that is in a bitmap. It
// looks only at the lanes whose sign is set in mask, and clears mask.
#define IN_SET(set, vertices, mask, found) \
	VPSRLD     $5, vertices, Y12;       \
	VPXOR      Y11, Y11, Y11;           \
	VPGATHERDD mask, (set)(Y12*4), Y11; \
	VPANDN     LOW_FIVE, vertices, Y10; \ // how far the vertex's bit is below the sign
	VPSLLVD    Y10, Y11, Y11;           \
	VMOVMSKPS  Y11, found
