#include "textflag.h"

// The worth of a high limb, 2¹³.
DATA limbBase<>(SB)/8, $8192.0
GLOBL limbBase<>(SB), RODATA, $8

// In rowSums, Y8 and Y9 hold the vector's limbs.
#define ADD_ROW(row, low, high) \
	VMOVDQU  row, Y10;     \
	VPMADDWD Y10, Y8, Y11; \
	VPMADDWD Y10, Y9, Y10; \
	VPADDD   Y11, low, low; \
	VPADDD   Y10, high, high

#define FETCH_AHEAD \
	PREFETCHT1 4096(SI);       \
	PREFETCHT1 4096(SI)(R8*1); \
	PREFETCHT1 4096(SI)(R8*2); \
	PREFETCHT1 4096(SI)(R9*1)

// Leaves the sum of the two halves of the integers in Y10.
#define WIDEN(whole, half) \
	VEXTRACTI128 $1, whole, X11; \
	VCVTDQ2PD    half, Y10;      \
	VCVTDQ2PD    X11, Y11;       \
	VADDPD       Y11, Y10, Y10

#define JOIN_ROW(offset, low, lowHalf, high, highHalf) \
	WIDEN(low, lowHalf);              \
	VADDPD      offset(DI), Y10, Y12; \
	WIDEN(high, highHalf);            \
	VFMADD231PD Y10, Y15, Y12;        \
	VMOVUPD     Y12, offset(DI)

TEXT ·rowSums(SB), NOSPLIT, $0-88
	MOVQ lanes+0(FP), DI
	MOVQ panel_base+8(FP), SI
	MOVQ gap+32(FP), R8
	MOVQ low_base+40(FP), AX
	MOVQ low_len+48(FP), BX
	MOVQ high_base+64(FP), DX
	ADDQ R8, R8
	LEAQ (R8)(R8*2), R9
	SHRQ $4, BX

run:
	VZEROALL
	MOVQ    $32, CX
	CMPQ    BX, CX
	CMOVQLT BX, CX
	SUBQ    CX, BX

strip:
	VMOVDQU (AX), Y8
	VMOVDQU (DX), Y9
	ADD_ROW((SI), Y0, Y1)
	ADD_ROW((SI)(R8*1), Y2, Y3)
	ADD_ROW((SI)(R8*2), Y4, Y5)
	ADD_ROW((SI)(R9*1), Y6, Y7)
	FETCH_AHEAD
	ADDQ    $32, SI
	ADDQ    $32, AX
	ADDQ    $32, DX
	DECQ    CX
	JNZ     strip

	VBROADCASTSD limbBase<>(SB), Y15
	JOIN_ROW(0, Y0, X0, Y1, X1)
	JOIN_ROW(32, Y2, X2, Y3, X3)
	JOIN_ROW(64, Y4, X4, Y5, X5)
	JOIN_ROW(96, Y6, X6, Y7, X7)
	TESTQ        BX, BX
	JNZ          run
	VZEROUPPER
	RET

// Adds two pairs of rows, times their weights, to eight sums.
#define ADD_PAIRS(offset, upper, lower, upperWeights, lowerWeights) \
	VPMADDWD upper, upperWeights, Y0; \
	VPMADDWD lower, lowerWeights, Y1; \
	VPADDD   offset(DI), Y0, Y0;      \
	VPADDD   Y1, Y0, Y0;              \
	VMOVDQU  Y0, offset(DI)

// A strip's sums are the low and the high limbs of columns 0–3 and 8–11, then those of 4–7 and 12–15.
TEXT ·addColumnSums(SB), NOSPLIT, $0-64
	MOVQ         limbs_base+0(FP), DI
	MOVQ         limbs_len+8(FP), CX
	MOVQ         panel_base+24(FP), SI
	MOVQ         gap+48(FP), R8
	MOVQ         weights+56(FP), AX
	ADDQ         R8, R8
	LEAQ         (R8)(R8*2), R9
	VPBROADCASTD (AX), Y12
	VPBROADCASTD 4(AX), Y13
	VPBROADCASTD 8(AX), Y14
	VPBROADCASTD 12(AX), Y15
	SHRQ         $5, CX

strip:
	VMOVDQU    (SI), Y0
	VMOVDQU    (SI)(R8*1), Y1
	VMOVDQU    (SI)(R8*2), Y2
	VMOVDQU    (SI)(R9*1), Y3
	VPUNPCKLWD Y1, Y0, Y4
	VPUNPCKHWD Y1, Y0, Y5
	VPUNPCKLWD Y3, Y2, Y6
	VPUNPCKHWD Y3, Y2, Y7
	ADD_PAIRS(0, Y4, Y6, Y12, Y13)
	ADD_PAIRS(32, Y4, Y6, Y14, Y15)
	ADD_PAIRS(64, Y5, Y7, Y12, Y13)
	ADD_PAIRS(96, Y5, Y7, Y14, Y15)
	ADDQ       $32, SI
	ADDQ       $128, DI
	DECQ       CX
	JNZ        strip
	VZEROUPPER
	RET

#define JOIN_COLUMNS(from, to) \
	VCVTDQ2PD   from(SI), Y0;    \
	VCVTDQ2PD   from+32(SI), Y1; \
	VFMADD231PD Y1, Y15, Y0;     \
	VFMADD213PD to(DI), Y14, Y0; \
	VMOVUPD     Y0, to(DI)

TEXT ·joinLimbs(SB), NOSPLIT, $0-56
	MOVQ         total_base+0(FP), DI
	MOVQ         total_len+8(FP), CX
	MOVQ         limbs_base+24(FP), SI
	VBROADCASTSD unit+48(FP), Y14
	VBROADCASTSD limbBase<>(SB), Y15
	VPXOR        Y13, Y13, Y13

strip:
	JOIN_COLUMNS(0, 0)
	JOIN_COLUMNS(64, 32)
	JOIN_COLUMNS(16, 64)
	JOIN_COLUMNS(80, 96)
	VMOVDQU Y13, (SI)
	VMOVDQU Y13, 32(SI)
	VMOVDQU Y13, 64(SI)
	VMOVDQU Y13, 96(SI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	SUBQ    $16, CX
	JNZ     strip
	VZEROUPPER
	RET
