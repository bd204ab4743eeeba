#include "textflag.h"
#include "go_asm.h"

#define HASHES  SI
#define COUNT   CX
#define PLACE   BX  // in the batch; it starts below zero, while lines are only asked for
#define HANDLES DI
#define TABLES  R8
#define SHIFT   R9  // from a hash to its shard
#define FINDER  R10
#define MISSED  R11 // where the next missed place goes

// These describe one id.
#define HASH  AX
#define SHARD R12
#define TABLE R13
#define SLOT  DX
#define KEY   R14

#define START \
	MOVQ  finder_tables(FINDER), TABLES   \
	MOVQ  finder_missed(FINDER), MISSED   \
	MOVL  $64, SHIFT                      \
	SUBQ  finder_shardBits(FINDER), SHIFT \
	MOVL  $0x8888, AX                     \
	KMOVW AX, K2 // the high halves of a line's marks

// TABLE_OF sets HASH, SHARD and TABLE for the id so many places ahead.
#define TABLE_OF(ahead) \
	MOVQ   (8*ahead)(HASHES)(PLACE*8), HASH \
	SHRXQ  SHIFT, HASH, SHARD               \
	IMUL3Q $tableView__size, SHARD, TABLE   \
	ADDQ   TABLES, TABLE

// LINE_OF also sets SLOT to the start of its line.
#define LINE_OF(ahead) \
	TABLE_OF(ahead)                       \
	MOVQ (tableView_slots+8)(TABLE), SLOT \
	SUBQ $const_lineSlots, SLOT           \
	ANDQ HASH, SLOT                       \
	SHLQ $4, SLOT                         \
	ADDQ tableView_slots(TABLE), SLOT

// UNLESS_INSIDE jumps if the batch has no id so many places ahead.
#define UNLESS_INSIDE(ahead, label) \
	LEAQ (ahead)(PLACE), AX \
	CMPQ AX, COUNT          \
	JCC  label

// LIKELIEST sets SLOT to the low half of the mark that likeliest returns, and KEY to the
// slot's key. The key is read after the mark, and means nothing if the slot is free.
#define LIKELIEST \
	VPBROADCASTD HASH, Z0             \
	VPCMPEQD     (SLOT), Z0, K2, K1   \
	KMOVW        K1, AX               \
	ORL          $0x8000, AX          \
	TZCNTL       AX, AX               \
	LEAQ         -12(SLOT)(AX*4), AX  \
	MOVL         slot_mark(AX), SLOT  \
	MOVQ         slot_key(AX), KEY

// SET_HANDLE stores the handle of the id so many places ahead.
#define SET_HANDLE(ahead) \
	DECL  SLOT                         \
	MOVQ  finder_shardBits(FINDER), AX \
	SHLXQ AX, SLOT, SLOT               \
	ORQ   SHARD, SLOT                  \
	MOVQ  SLOT, (8*ahead)(HANDLES)(PLACE*8)

// FOLD_SALTED sets AX to the fold of AX and DX, after mixing in two salts of the hasher in R15.
#define FOLD_SALTED(offset) \
	XORQ (hasher_salts+offset)(R15), AX   \
	XORQ (hasher_salts+offset+8)(R15), DX \
	MULQ DX                               \
	XORQ DX, AX

// The frame holds lists of burst addresses each. NOTE puts an address on a list.
#define NOTE(list, address) \
	MOVL PLACE, AX              \
	ANDL $(const_burst-1), AX   \
	MOVQ address, (8*const_burst*list)(SP)(AX*8)

#define ASK(k) MOVQ (8*k)(SP)(DX*8), AX; PREFETCHT0 (AX)

// BURST asks for the addresses on the lists, if those are full. At the ends of a
// batch some are stale, which does no harm.
#define BURST(lists) \
	TESTL $(const_burst-1), PLACE  \
	JNE   asked                    \
	XORL  DX, DX                   \
ask:                               \
	ASK(0); ASK(1); ASK(2); ASK(3) \
	ADDL  $4, DX                   \
	CMPL  DX, $(const_burst*lists) \
	JLT   ask                      \
asked:

#define MISS \
	MOVL PLACE, (MISSED) \
	ADDQ $4, MISSED

#define FINISH \
	SUBQ finder_missed(FINDER), MISSED \
	SHRQ $2, MISSED                    \
	VZEROUPPER

// func findNumbers(f *finder, hashes, handles []uint64) (missed int)
TEXT ·findNumbers(SB), 0, $256-64
	MOVQ f+0(FP), FINDER
	MOVQ hashes_base+8(FP), HASHES
	MOVQ hashes_len+16(FP), COUNT
	MOVQ handles_base+32(FP), HANDLES
	START
	MOVQ $-const_lookAhead, PLACE

id:
	UNLESS_INSIDE(const_lookAhead, compare)
	LINE_OF(const_lookAhead)
	NOTE(0, SLOT)

compare:
	UNLESS_INSIDE(0, next)
	LINE_OF(0)
	LIKELIEST
	TESTL SLOT, SLOT
	JEQ   miss
	CMPQ  KEY, (HANDLES)(PLACE*8)
	JNE   miss
	SET_HANDLE(0)

next:
	INCQ PLACE
	BURST(1)
	CMPQ PLACE, COUNT
	JLT  id
	FINISH
	MOVQ MISSED, missed+56(FP)
	RET

miss:
	MISS
	JMP next

// func findNames(f *finder, hashes, handles []uint64, names [][]byte) (missed int)
TEXT ·findNames(SB), 0, $768-88
	MOVQ f+0(FP), FINDER
	MOVQ hashes_base+8(FP), HASHES
	MOVQ hashes_len+16(FP), COUNT
	MOVQ handles_base+32(FP), HANDLES
	START
	MOVQ $(-2*const_lookAhead), PLACE

id:
	UNLESS_INSIDE(2*const_lookAhead, candidate)
	IMUL3Q $24, AX, R12
	ADDQ   names_base+56(FP), R12
	MOVQ   8(R12), R13
	SUBQ   $8, R13                // where the name's last word starts
	CMPQ   R13, $(const_longestPlain-8)
	JHI    hashed
	MOVQ   (R12), R12
	MOVQ   finder_hasher(FINDER), R15
	LEAQ   2(R13), R14
	IMUL3Q $11, R14, R14
	SHRQ   $5, R14                // a third of that
	MOVQ   (R12), AX
	MOVQ   (R12)(R14*1), DX
	FOLD_SALTED(0)
	SUBQ   R14, R12
	MOVQ   (R12)(R13*1), DX
	ADDQ   R14, R12
	MOVQ   AX, R14
	MOVQ   DX, AX
	MOVQ   (R12)(R13*1), DX
	FOLD_SALTED(16)
	XORQ   R14, AX
	LEAQ   8(AX)(R13*1), AX
	MOVQ   $const_golden, DX
	MULQ   DX
	XORQ   DX, AX
	MOVQ   AX, (16*const_lookAhead)(HASHES)(PLACE*8)

hashed:
	LINE_OF(2*const_lookAhead)
	NOTE(0, SLOT)

candidate:
	UNLESS_INSIDE(const_lookAhead, compare)
	LINE_OF(const_lookAhead)
	LIKELIEST
	TESTL      SLOT, SLOT
	CMOVQEQ    SLOT, KEY // A free slot stands for the empty name.
	SET_HANDLE(const_lookAhead)
	MOVQ       finder_keys(FINDER), AX
	MOVQ       KEY, (8*const_lookAhead)(AX)(PLACE*8)
	MOVWLZX    KEY, DX
	SHRQ       $const_lengthBits, KEY
	ADDQ       tableView_text(TABLE), KEY
	NOTE(1, KEY)
	DECL       DX
	ORL        $31, DX // Even a masked load waits for all of its 32 bytes.
	ADDQ       DX, KEY
	NOTE(2, KEY)

compare:
	UNLESS_INSIDE(0, next)
	TABLE_OF(0)
	MOVQ    finder_keys(FINDER), AX
	MOVQ    (AX)(PLACE*8), KEY
	MOVWLZX KEY, DX                    // the bytes that are left to compare
	SHRQ    $const_lengthBits, KEY
	ADDQ    tableView_text(TABLE), KEY
	IMUL3Q  $24, PLACE, R12
	ADDQ    names_base+56(FP), R12
	CMPQ    DX, 8(R12)
	JNE     miss
	MOVQ    (R12), R12
	CMPQ    DX, $32
	JHI     long

rest:
	MOVL       $-1, AX
	BZHIL      DX, AX, AX
	KMOVD      AX, K3
	VMOVDQU8.Z (R12), K3, Y1
	VMOVDQU8.Z (KEY), K3, Y2
	VPXOR      Y1, Y2, Y1
	VPTEST     Y1, Y1
	JNE        miss

next:
	INCQ PLACE
	BURST(3)
	CMPQ PLACE, COUNT
	JLT  id
	FINISH
	MOVQ MISSED, missed+80(FP)
	RET

long:
	VMOVDQU (R12), Y1
	VPXOR   (KEY), Y1, Y1
	VPTEST  Y1, Y1
	JNE     miss
	ADDQ    $32, R12
	ADDQ    $32, KEY
	SUBQ    $32, DX
	CMPQ    DX, $32
	JHI     long
	JMP     rest

miss:
	MISS
	JMP next
