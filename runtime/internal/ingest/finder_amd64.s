#include "textflag.h"
#include "go_asm.h"

#define HASHES SI
#define COUNT  CX
#define PLACE  BX
#define KEYS   R10
#define TABLES R8
#define SHIFT  R9 // from a hash to its shard
#define BITS   R15 // the finder's shardBits

// These describe one id.
#define HASH  AX
#define SHARD R12
#define TABLE R13
#define INDEX DX
#define KEY   R14

// OPEN takes the finder in AX.
#define OPEN \
	MOVQ finder_tables(AX), TABLES  \
	MOVQ finder_keys(AX), KEYS      \
	MOVQ finder_shardBits(AX), BITS \
	MOVL $64, SHIFT                 \
	SUBQ BITS, SHIFT

// MARKS sets K2 to the high halves of a line's marks.
#define MARKS MOVL $0x8888, AX; KMOVW AX, K2

// LIKELIEST sets SHARD, and INDEX to the low half of the mark that likeliest returns, and KEY
// to that slot's key. The key is read after the mark, and means nothing if the slot is free.
#define LIKELIEST \
	MOVQ         (KEYS)(PLACE*8), KEY            \
	VPBROADCASTD (HASHES)(PLACE*8), Z0           \
	SHRXQ        SHIFT, (HASHES)(PLACE*8), SHARD \
	VPCMPEQD     (KEY), Z0, K2, K1               \
	KMOVW        K1, AX                          \
	ORL          $0x8000, AX                     \
	TZCNTL       AX, AX                          \
	MOVL         (slot_mark-12)(KEY)(AX*4), INDEX \
	MOVQ         (slot_key-12)(KEY)(AX*4), KEY

#define SET_HANDLE(handles) \
	DECL  INDEX              \
	SHLXQ BITS, INDEX, INDEX \
	ORQ   SHARD, INDEX       \
	MOVQ  INDEX, (handles)(PLACE*8)

// func askForLines(f *finder, hashes []uint64, lo int)
TEXT ·askForLines(SB), NOSPLIT, $0-40
	MOVQ f+0(FP), AX
	OPEN
	MOVQ hashes_base+8(FP), HASHES
	MOVQ hashes_len+16(FP), COUNT
	MOVQ lo+32(FP), PLACE
	JMP  test

id:
	MOVQ       (HASHES)(PLACE*8), HASH
	SHRXQ      SHIFT, HASH, TABLE
	IMUL3Q     $tableView__size, TABLE, TABLE
	MOVQ       (tableView_slots+8)(TABLES)(TABLE*1), KEY
	SUBQ       $const_lineSlots, KEY
	ANDQ       HASH, KEY
	SHLQ       $4, KEY
	ADDQ       tableView_slots(TABLES)(TABLE*1), KEY
	PREFETCHT0 (KEY)
	MOVQ       KEY, (KEYS)(PLACE*8)
	INCQ       PLACE

test:
	CMPQ PLACE, COUNT
	JLT  id
	RET

// func compareNumbers(f *finder, hashes, handles []uint64, lo int, missed []int32) (added int)
TEXT ·compareNumbers(SB), NOSPLIT, $0-96
	MOVQ f+0(FP), AX
	OPEN
	MARKS
	MOVQ hashes_base+8(FP), HASHES
	MOVQ hashes_len+16(FP), COUNT
	MOVQ handles_base+32(FP), DI
	MOVQ lo+56(FP), PLACE
	MOVQ missed_base+64(FP), R11
	XORL R13, R13
	JMP  test

id:
	LIKELIEST
	TESTL INDEX, INDEX
	JEQ   miss
	CMPQ  KEY, (DI)(PLACE*8)
	JNE   miss
	SET_HANDLE(DI)

next:
	INCQ PLACE

test:
	CMPQ PLACE, COUNT
	JLT  id
	MOVQ R13, added+88(FP)
	VZEROUPPER
	RET

miss:
	MOVL PLACE, (R11)(R13*4)
	INCQ R13
	JMP  next

// func askForTexts(f *finder, hashes, handles []uint64, lo int)
TEXT ·askForTexts(SB), NOSPLIT, $0-64
	MOVQ f+0(FP), AX
	OPEN
	MARKS
	MOVQ hashes_base+8(FP), HASHES
	MOVQ hashes_len+16(FP), COUNT
	MOVQ handles_base+32(FP), DI
	MOVQ lo+56(FP), PLACE
	JMP  test

id:
	LIKELIEST
	TESTL      INDEX, INDEX
	CMOVQEQ    INDEX, KEY // A free slot stands for the empty name.
	SET_HANDLE(DI)
	IMUL3Q     $tableView__size, SHARD, TABLE
	MOVQ       tableView_text(TABLES)(TABLE*1), TABLE
	SHLQ       $const_lengthBits, TABLE
	ADDQ       TABLE, KEY
	MOVQ       KEY, (KEYS)(PLACE*8)
	INCQ       PLACE

test:
	CMPQ PLACE, COUNT
	JLT  id
	VZEROUPPER
	MOVQ lo+56(FP), PLACE
	JMP  asked

ask:
	MOVQ       (KEYS)(PLACE*8), KEY
	LEAL       -1(KEY), DX
	MOVWLZX    DX, DX
	ORL        $31, DX // the last byte that is loaded; even a masked load waits for all of its 32
	SHRQ       $const_lengthBits, KEY
	PREFETCHT0 (KEY)
	PREFETCHT0 (KEY)(DX*1)
	INCQ       PLACE

asked:
	CMPQ PLACE, COUNT
	JLT  ask
	RET

// func compareNames(keys []uint64, names [][]byte, lo int, missed []int32) (added int)
TEXT ·compareNames(SB), NOSPLIT, $0-88
	MOVQ   keys_base+0(FP), KEYS
	MOVQ   keys_len+8(FP), COUNT
	MOVQ   lo+48(FP), PLACE
	IMUL3Q $24, PLACE, SI
	ADDQ   names_base+24(FP), SI
	MOVQ   missed_base+56(FP), R11
	MOVL   $-1, R8
	XORL   R13, R13
	JMP    test

id:
	MOVQ    (KEYS)(PLACE*8), KEY
	MOVWLZX KEY, DX // the bytes that are left to compare
	SHRQ    $const_lengthBits, KEY
	CMPQ    DX, 8(SI)
	JNE     miss
	MOVQ    (SI), R12
	CMPQ    DX, $32
	JHI     long

rest:
	BZHIL      DX, R8, AX
	KMOVD      AX, K1
	VMOVDQU8.Z (R12), K1, Y1
	VPCMPUB    $4, (KEY), Y1, K1, K3
	KORTESTD   K3, K3
	JNE        miss

next:
	ADDQ $24, SI
	INCQ PLACE

test:
	CMPQ PLACE, COUNT
	JLT  id
	MOVQ R13, added+80(FP)
	VZEROUPPER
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
	MOVL PLACE, (R11)(R13*4)
	INCQ R13
	JMP  next
