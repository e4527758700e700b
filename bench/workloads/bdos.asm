; As much of CP/M as a program needs that only prints: BDOS functions 2 and 9, through the
; Horizon's standard serial port. Started at its first byte, it runs the program at 0100H, and
; halts when that ends.

WARM_BOOT       equ     0000h
BDOS_CALL       equ     0005h
PROGRAM         equ     0100h
PRINT_CHARACTER equ     2
PRINT_STRING    equ     9
JP_OPCODE       equ     0C3h

SERIAL_DATA     equ     2
SERIAL_CONTROL  equ     3
MODE_8N1        equ     4Eh
ENABLE          equ     37h
TX_READY        equ     01h
TX_EMPTY        equ     04h

                org     0FE00h
                public  start

start:          ld      a,MODE_8N1
                out     (SERIAL_CONTROL),a
                ld      a,ENABLE
                out     (SERIAL_CONTROL),a
                ld      a,JP_OPCODE
                ld      (WARM_BOOT),a
                ld      (BDOS_CALL),a
                ld      hl,bdos
                ld      (BDOS_CALL+1),hl
                ld      hl,finish
                ld      (WARM_BOOT+1),hl
                ld      sp,start
                push    hl
                jp      PROGRAM

; Programs take this address as the top of their memory, so only spent code lies below it.
bdos:           ld      a,c
                cp      PRINT_CHARACTER
                jr      z,print_e
                cp      PRINT_STRING
                ret     nz
                ex      de,hl
next:           ld      a,(hl)
                cp      '$'
                ret     z
                ld      e,a
                call    print_e
                inc     hl
                jr      next

print_e:        in      a,(SERIAL_CONTROL)
                and     TX_READY
                jr      z,print_e
                ld      a,e
                out     (SERIAL_DATA),a
                ret

finish:         in      a,(SERIAL_CONTROL)
                and     TX_EMPTY
                jr      z,finish
                di
                halt
