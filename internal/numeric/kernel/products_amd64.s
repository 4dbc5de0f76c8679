#include "textflag.h"

// In outerTileAVX2, Y14 and Y15 mask the tile's eight columns.
#define LOAD_ROW(offset, low, high) \
	MOVQ       offset(R12), AX;       \
	VMASKMOVPD (DI)(AX*1), Y14, low;  \
	VMASKMOVPD 32(DI)(AX*1), Y15, high

#define STORE_ROW(offset, low, high) \
	MOVQ       offset(R12), AX;       \
	VMASKMOVPD low, Y14, (DI)(AX*1);  \
	VMASKMOVPD high, Y15, 32(DI)(AX*1)

#define ADD_PRODUCTS(entry, low, high) \
	VBROADCASTSD entry, Y10;   \
	VFMADD231PD  Y8, Y10, low; \
	VFMADD231PD  Y9, Y10, high

// A 4×8 tile of C (+)= A·B, in Y0 to Y7.
TEXT ·outerTileAVX2(SB), NOSPLIT, $0-73
	VZEROALL
	MOVQ    c+0(FP), DI
	MOVQ    a+8(FP), SI
	MOVQ    b+16(FP), DX
	MOVQ    cRows+24(FP), R12
	MOVQ    aRows+32(FP), AX
	MOVQ    8(AX), R8
	MOVQ    16(AX), R9
	MOVQ    24(AX), R10
	MOVQ    aStep+40(FP), R11
	MOVQ    bStride+48(FP), BX
	MOVQ    depth+56(FP), CX
	MOVQ    columns+64(FP), AX
	VMOVDQU (AX), Y14
	VMOVDQU 32(AX), Y15
	CMPB    add+72(FP), $0
	JEQ     term
	LOAD_ROW(0, Y0, Y1)
	LOAD_ROW(8, Y2, Y3)
	LOAD_ROW(16, Y4, Y5)
	LOAD_ROW(24, Y6, Y7)

term:
	VMASKMOVPD (DX), Y14, Y8
	VMASKMOVPD 32(DX), Y15, Y9
	ADD_PRODUCTS((SI), Y0, Y1)
	ADD_PRODUCTS((SI)(R8*1), Y2, Y3)
	ADD_PRODUCTS((SI)(R9*1), Y4, Y5)
	ADD_PRODUCTS((SI)(R10*1), Y6, Y7)
	ADDQ       R11, SI
	ADDQ       BX, DX
	DECQ       CX
	JNZ        term

	STORE_ROW(0, Y0, Y1)
	STORE_ROW(8, Y2, Y3)
	STORE_ROW(16, Y4, Y5)
	STORE_ROW(24, Y6, Y7)
	VZEROUPPER
	RET

// In dotTileAVX2, Y14 masks the terms, and Y8 and Y9 hold A's two rows.
#define ADD_DOTS(row, upper, lower) \
	VMASKMOVPD  row, Y14, Y10;  \
	VFMADD231PD Y8, Y10, upper; \
	VFMADD231PD Y9, Y10, lower

#define FOUR_TERMS \
	VMASKMOVPD (SI), Y14, Y8;        \
	VMASKMOVPD (SI)(R11*1), Y14, Y9; \
	ADD_DOTS((DX), Y0, Y4);          \
	ADD_DOTS((DX)(R8*1), Y1, Y5);    \
	ADD_DOTS((DX)(R9*1), Y2, Y6);    \
	ADD_DOTS((DX)(R10*1), Y3, Y7)

// Leaves the sums of the lanes of p, q, r and s in the lanes of p.
#define SUM_LANES(p, q, r, s) \
	VHADDPD    q, p, p;        \
	VHADDPD    s, r, r;        \
	VPERM2F128 $0x21, r, p, q; \
	VBLENDPD   $0x0c, r, p, p; \
	VADDPD     q, p, p

// A 2×4 tile of C (+)= A·Bᵀ.
TEXT ·dotTileAVX2(SB), NOSPLIT, $0-73
	VZEROALL
	MOVQ     c+0(FP), DI
	MOVQ     a+8(FP), SI
	MOVQ     b+16(FP), DX
	MOVQ     cBelow+24(FP), BX
	MOVQ     aBelow+32(FP), R11
	MOVQ     bRows+40(FP), AX
	MOVQ     8(AX), R8
	MOVQ     16(AX), R9
	MOVQ     24(AX), R10
	MOVQ     quads+48(FP), CX
	VPCMPEQQ Y14, Y14, Y14
	TESTQ    CX, CX
	JZ       rest

quad:
	FOUR_TERMS
	ADDQ $32, SI
	ADDQ $32, DX
	DECQ CX
	JNZ  quad

rest:
	MOVQ    tail+56(FP), AX
	VMOVDQU (AX), Y14
	FOUR_TERMS
	SUM_LANES(Y0, Y1, Y2, Y3)
	SUM_LANES(Y4, Y5, Y6, Y7)
	MOVQ    columns+64(FP), AX
	VMOVDQU (AX), Y15
	CMPB    add+72(FP), $0
	JEQ     store
	VMASKMOVPD (DI), Y15, Y1
	VMASKMOVPD (DI)(BX*1), Y15, Y5
	VADDPD     Y1, Y0, Y0
	VADDPD     Y5, Y4, Y4

store:
	VMASKMOVPD Y0, Y15, (DI)
	VMASKMOVPD Y4, Y15, (DI)(BX*1)
	VZEROUPPER
	RET
