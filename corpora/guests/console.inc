; The Horizon's standard serial port, an 8251. Routines change only A and the flags unless they say.

CONSOLE_DATA    equ 2
CONSOLE_CONTROL equ 3
CONSOLE_TX_RDY  equ 01h
CONSOLE_RX_RDY  equ 02h

BS              equ 08h
LF              equ 0Ah
CR              equ 0Dh
DEL             equ 7Fh

console_init:
        ld a,0AAh                       ; harmless as a mode or a command, whichever is due
        out (CONSOLE_CONTROL),a
        ld a,40h                        ; internal reset
        out (CONSOLE_CONTROL),a
        ld a,4Eh                        ; 8 data bits, no parity, 1 stop bit, 16x clock
        out (CONSOLE_CONTROL),a
        ld a,37h                        ; RTS, clear errors, receive, DTR, transmit
        out (CONSOLE_CONTROL),a
        ret

; Waits for a key and returns it in A.
get_char:
        in a,(CONSOLE_CONTROL)
        and CONSOLE_RX_RDY
        jr z,get_char
        in a,(CONSOLE_DATA)
        and 7Fh
        ret

put_newline:
        ld a,CR
        call put_char
        ld a,LF

; Prints A and keeps it.
put_char:
        push af
put_char_wait:
        in a,(CONSOLE_CONTROL)
        and CONSOLE_TX_RDY
        jr z,put_char_wait
        pop af
        out (CONSOLE_DATA),a
        ret

; Prints the text at HL up to a zero, and leaves HL there.
put_text:
        ld a,(hl)
        or a
        ret z
        call put_char
        inc hl
        jr put_text

; Prints HL in decimal, right-aligned in five columns. Changes BC, DE and HL.
put_decimal:
        ld c,' '                        ; what a zero looks like so far
        ld de,-10000
        call put_digit
        ld de,-1000
        call put_digit
        ld de,-100
        call put_digit
        ld de,-10
        call put_digit
        ld a,l
        add a,'0'
        jr put_char
put_digit:
        ld a,'0' - 1
put_digit_count:
        inc a
        add hl,de
        jr c,put_digit_count
        sbc hl,de
        cp '0'
        jr z,put_digit_zero
        ld c,'0'
        jr put_char
put_digit_zero:
        ld a,c
        jr put_char

; Reads a line of up to C characters to HL, in upper case and ended by a zero, with echo and
; backspace. Returns its length in B, and changes HL.
get_line:
        ld b,0
get_line_key:
        ld (hl),0
        call get_char
        cp CR
        jr z,put_newline
        cp BS
        jr z,get_line_erase
        cp DEL
        jr z,get_line_erase
        cp ' '
        jr c,get_line_key
        cp 'a'
        jr c,get_line_keep
        sub 'a' - 'A'
get_line_keep:
        ld (hl),a
        ld a,b
        cp c
        jr z,get_line_key
        ld a,(hl)
        call put_char
        inc hl
        inc b
        jr get_line_key
get_line_erase:
        ld a,b
        or a
        jr z,get_line_key
        dec hl
        dec b
        ld a,BS
        call put_char
        ld a,' '
        call put_char
        ld a,BS
        call put_char
        jr get_line_key
