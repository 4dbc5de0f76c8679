#include "go_asm.h"
#include "textflag.h"

// A vector holds two complex numbers. Each kernel mirrors its case of fftPassPortable.

// Swapping a number's parts and multiplying by (s, −s) turns it by −i·s.
#define PAIR(name, real, imaginary) \
	DATA name<>+0(SB)/8, $real;       \
	DATA name<>+8(SB)/8, $imaginary;  \
	DATA name<>+16(SB)/8, $real;      \
	DATA name<>+24(SB)/8, $imaginary; \
	GLOBL name<>(SB), RODATA, $32

PAIR(half, 0.5, 0.5)
PAIR(cos72, 0.30901699437494742410, 0.30901699437494742410)
PAIR(cos144, -0.80901699437494742410, -0.80901699437494742410)
PAIR(turn90, 1.0, -1.0)
PAIR(turn60, 0.86602540378443864676, -0.86602540378443864676)
PAIR(turn72, 0.95105651629515357212, -0.95105651629515357212)
PAIR(turn144, 0.58778525229247312917, -0.58778525229247312917)

#define SUM_AND_DIFFERENCE(a, b, sum, difference) \
	VADDPD b, a, sum; \
	VSUBPD b, a, difference

// Multiplies v by the group's twiddle at this offset.
#define TWIDDLE(offset, v) \
	VBROADCASTSD   offset(DX), Y13;   \
	VBROADCASTSD   offset+8(DX), Y14; \
	VPERMILPD      $5, v, Y15;        \
	VMULPD         Y14, Y15, Y15;     \
	VFMADDSUB213PD Y15, Y13, v

// Each BUTTERFLY replaces Y0, Y1, … by their DFT, times the twiddles.
#define BUTTERFLY2 \
	VMOVAPD Y0, Y5;                     \
	SUM_AND_DIFFERENCE(Y5, Y1, Y0, Y1); \
	TWIDDLE(0, Y1)

#define BUTTERFLY3 \
	SUM_AND_DIFFERENCE(Y1, Y2, Y5, Y6); \
	VMOVAPD      Y0, Y7;                \
	VFNMADD231PD half<>(SB), Y5, Y7;    \
	VADDPD       Y5, Y0, Y0;            \
	VPERMILPD    $5, Y6, Y6;            \
	VMULPD       turn60<>(SB), Y6, Y6;  \
	SUM_AND_DIFFERENCE(Y7, Y6, Y1, Y2); \
	TWIDDLE(0, Y1);                     \
	TWIDDLE(16, Y2)

#define BUTTERFLY4 \
	SUM_AND_DIFFERENCE(Y0, Y2, Y5, Y6); \
	SUM_AND_DIFFERENCE(Y1, Y3, Y7, Y8); \
	VPERMILPD $5, Y8, Y8;               \
	VMULPD    turn90<>(SB), Y8, Y8;     \
	SUM_AND_DIFFERENCE(Y5, Y7, Y0, Y2); \
	SUM_AND_DIFFERENCE(Y6, Y8, Y1, Y3); \
	TWIDDLE(0, Y1);                     \
	TWIDDLE(16, Y2);                    \
	TWIDDLE(32, Y3)

#define BUTTERFLY5 \
	SUM_AND_DIFFERENCE(Y1, Y4, Y5, Y6);   \
	SUM_AND_DIFFERENCE(Y2, Y3, Y7, Y8);   \
	VMOVAPD      Y0, Y9;                  \
	VMOVAPD      Y0, Y10;                 \
	VFMADD231PD  cos72<>(SB), Y5, Y9;     \
	VFMADD231PD  cos144<>(SB), Y7, Y9;    \
	VFMADD231PD  cos144<>(SB), Y5, Y10;   \
	VFMADD231PD  cos72<>(SB), Y7, Y10;    \
	VADDPD       Y5, Y0, Y0;              \
	VADDPD       Y7, Y0, Y0;              \
	VPERMILPD    $5, Y6, Y6;              \
	VPERMILPD    $5, Y8, Y8;              \
	VMULPD       turn72<>(SB), Y6, Y11;   \
	VFMADD231PD  turn144<>(SB), Y8, Y11;  \
	VMULPD       turn144<>(SB), Y6, Y12;  \
	VFNMADD231PD turn72<>(SB), Y8, Y12;   \
	SUM_AND_DIFFERENCE(Y9, Y11, Y1, Y4);  \
	SUM_AND_DIFFERENCE(Y10, Y12, Y2, Y3); \
	TWIDDLE(0, Y1);                       \
	TWIDDLE(16, Y2);                      \
	TWIDDLE(32, Y3);                      \
	TWIDDLE(48, Y4)

// R8 and R9 are one and three times the distance between inputs; R10 and R11 between outputs.
#define LOAD2(a, b, c, d, e) VMOVUPD (SI), a; VMOVUPD (SI)(R8*1), b
#define LOAD3(a, b, c, d, e) LOAD2(a, b, c, d, e); VMOVUPD (SI)(R8*2), c
#define LOAD4(a, b, c, d, e) LOAD3(a, b, c, d, e); VMOVUPD (SI)(R9*1), d
#define LOAD5(a, b, c, d, e) LOAD4(a, b, c, d, e); VMOVUPD (SI)(R8*4), e
#define STORE2(a, b, c, d, e) VMOVUPD a, (DI); VMOVUPD b, (DI)(R10*1)
#define STORE3(a, b, c, d, e) STORE2(a, b, c, d, e); VMOVUPD c, (DI)(R10*2)
#define STORE4(a, b, c, d, e) STORE3(a, b, c, d, e); VMOVUPD d, (DI)(R11*1)
#define STORE5(a, b, c, d, e) STORE4(a, b, c, d, e); VMOVUPD e, (DI)(R10*4)

// Walks the groups, two butterflies at a time, and then the odd one.
#define PASS(radix, LOAD, BUTTERFLY, STORE) \
	MOVQ   butterflies_dst(AX), R12;     \
	MOVQ   butterflies_src(AX), R13;     \
	MOVQ   butterflies_twiddles(AX), DX; \
	MOVQ   butterflies_groups(AX), BX;   \
	MOVQ   butterflies_in(AX), R8;       \
	MOVQ   butterflies_run(AX), R10;     \
	LEAQ   (R8)(R8*2), R9;               \
	LEAQ   (R10)(R10*2), R11;            \
group:                                   \
	MOVQ   R12, DI;                      \
	MOVQ   R13, SI;                      \
	MOVQ   butterflies_count(AX), CX;    \
	SUBQ   $2, CX;                       \
	JLT    odd;                          \
two:                                     \
	LOAD(Y0, Y1, Y2, Y3, Y4);            \
	BUTTERFLY;                           \
	STORE(Y0, Y1, Y2, Y3, Y4);           \
	ADDQ   $32, SI;                      \
	ADDQ   $32, DI;                      \
	SUBQ   $2, CX;                       \
	JGE    two;                          \
odd:                                     \
	TESTQ  $1, CX;                       \
	JZ     next;                         \
	LOAD(X0, X1, X2, X3, X4);            \
	BUTTERFLY;                           \
	STORE(X0, X1, X2, X3, X4);           \
next:                                    \
	IMUL3Q $radix, R10, CX;              \
	ADDQ   CX, R12;                      \
	ADDQ   R10, R13;                     \
	ADDQ   $(16*(radix-1)), DX;          \
	DECQ   BX;                           \
	JNZ    group;                        \
	VZEROUPPER

TEXT ·radix2AVX2(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	PASS(2, LOAD2, BUTTERFLY2, STORE2)
	RET

TEXT ·radix3AVX2(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	PASS(3, LOAD3, BUTTERFLY3, STORE3)
	RET

TEXT ·radix4AVX2(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	PASS(4, LOAD4, BUTTERFLY4, STORE4)
	RET

TEXT ·radix5AVX2(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), AX
	PASS(5, LOAD5, BUTTERFLY5, STORE5)
	RET
