; Copies the second serial port to itself, to the parallel port and to the console, until a Ctrl-Z.
; It is slower than the line, so a sender that does not wait overruns it.

SECOND_DATA     equ 4
SECOND_CONTROL  equ 5
PARALLEL_DATA   equ 0
CONTROL_Z       equ 1Ah

        org 0100h
        ld sp,0100h
        call console_init
        ld a,4Eh
        out (SECOND_CONTROL),a
        ld a,37h
        out (SECOND_CONTROL),a
clear:  djnz clear
        in a,(SECOND_DATA)              ; as drivers do
next:   in a,(SECOND_CONTROL)
        and CONSOLE_RX_RDY
        jr z,next
        in a,(SECOND_DATA)
        out (SECOND_DATA),a
        out (PARALLEL_DATA),a
        ld c,16
dawdle: djnz dawdle
        dec c
        jr nz,dawdle
        call put_char
        cp CONTROL_Z
        jr nz,next
        halt

        include "corpora/guests/console.inc"
